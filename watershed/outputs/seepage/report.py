"""seepage.html."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from watershed.locale import number
from watershed.locale.numbers import NOTHING
from watershed.outputs.documents.model import Block, Document, Paragraph, Table
from watershed.outputs.documents.report import short_report
from watershed.outputs.seepage import plots
from watershed.outputs.seepage.inputs_report import inputs_blocks
from watershed.outputs.seepage.net_plot import net_figure
from watershed.outputs.seepage.picture import Picture
from watershed.outputs.seepage.words import SECONDS_IN_A_DAY, SeepageWords, scientific
from watershed.subsurface.seepage.exits import Exit
from watershed.subsurface.seepage.study import SeepageStudy


def seepage_report(picture: Picture, summary: Mapping[str, Any]) -> Document:
    study, words, measures = picture.study, picture.words, picture.study.steady.measures
    chapters = [
        words.chapter("net", _net(picture)),
        words.chapter("boundaries", _flows(study, words)),
        *([words.chapter("exits", _exits(study, words))] if measures.exits else []),
        *([words.chapter("pressures", _pressures(picture))] if measures.uplifts or measures.piezometers else []),
        *([words.chapter("transient", _history(picture))] if study.history else []),
        words.chapter("accuracy", _accuracy(picture)),
    ]
    named = {**summary, "settings": {"name": words.title(study)}}
    return short_report("seepage", named, _results(study), inputs_blocks(study, words), chapters, words)


def _daily(flow_m2s: float) -> str:
    return number(SECONDS_IN_A_DAY * flow_m2s, figures=3)


def _results(study: SeepageStudy) -> list[tuple[str, str]]:
    steady, measures = study.steady, study.steady.measures
    results = [
        ("result_flow", scientific(measures.inflow_m2s)),
        ("result_daily", _daily(measures.inflow_m2s)),
        ("result_head", number(study.net.head_loss_m, 2)),
        ("result_shape", number(study.net.shape_factor, figures=3)),
        ("result_gradient", number(measures.exit_gradient, figures=3) if measures.exits else NOTHING),
        ("result_safety", number(measures.exits[0].safety_factor, 2) if measures.exits else NOTHING),
        ("result_mesh", number(steady.mesh_error_pct, 2)),
        ("result_balance", number(steady.imbalance_pct, 3)),
    ]
    if measures.uplifts:
        results.append(("result_uplift", number(sum(each.uplift_kn_m for each in measures.uplifts), 1)))
    return results


def _net(picture: Picture) -> list[Block]:
    study, words, net = picture.study, picture.words, picture.study.net
    worked = words.paragraph(
        "net_worked",
        zone=study.file.term(net.reference.name),
        permeability=scientific(net.reference.mean_permeability_ms, 4),
        head=number(net.head_loss_m, 3),
        shape=number(net.shape_factor, figures=4),
        flow=scientific(study.steady.measures.inflow_m2s),
    )
    figure = plots.captioned("net", lambda each: net_figure(each, titled=False), picture)
    return [figure, Paragraph(" ".join(words.net_facts(study))), worked]


def _flows(study: SeepageStudy, words: SeepageWords) -> list[Block]:
    measures = study.steady.measures

    def both(flow_m2s: float) -> tuple[str, str]:
        is_trace = flow_m2s < 1e-6 * measures.inflow_m2s
        return (NOTHING, NOTHING) if is_trace else (scientific(flow_m2s), _daily(flow_m2s))

    rows = [
        (study.file.term(each.name), *both(each.inflow_m2s), *both(each.outflow_m2s), number(each.seepage_top_m, 2))
        for each in measures.boundaries
    ]
    total = (words("all_boundaries"), *both(measures.inflow_m2s), *both(measures.outflow_m2s), "")
    heads = words.columns("boundary inflow inflow_daily outflow outflow_daily seepage_top")
    return [words.paragraph("flows_intro"), Table("flows", heads, rows, "tnnnnn", total)]


def _exit_cells(each: Exit) -> list[str]:
    gradients = (number(value, figures=3) for value in (each.exit_gradient, each.shallow_gradient))
    return [
        number(each.x_m, 2),
        number(each.y_m, 2),
        number(each.depth_m, 2, 2),
        *gradients,
        number(each.safety_factor, 2),
    ]


def _exits(study: SeepageStudy, words: SeepageWords) -> list[Block]:
    analysis = study.file.analysis
    rows = [(study.file.term(each.boundary), *_exit_cells(each)) for each in study.steady.measures.exits]
    return [
        words.paragraph("exits_intro"),
        Table("exits", words.columns("boundary x y exit_depth gradient shallow safety"), rows, "tnnnnnn"),
        words.paragraph(
            "exits_rule",
            critical=number(analysis.critical_gradient, ",g"),
            least=number(analysis.min_safety_factor, ",g"),
        ),
    ]


def _pressures(picture: Picture) -> Iterator[Block]:
    study, words, measures = picture.study, picture.words, picture.study.steady.measures
    if measures.uplifts:
        rows: list[Sequence[str]] = [
            (
                study.file.term(each.name),
                number(each.uplift_kn_m, 1),
                number(each.x_m, 2),
                number(each.max_pressure_kpa, 1),
            )
            for each in measures.uplifts
        ]
        yield words.paragraph("uplift_intro")
        yield Table("uplifts", words.columns("structure uplift resultant max_pressure"), rows, "tnnn")
        yield plots.captioned("uplift", plots.uplift_figure, picture)
    if measures.piezometers:
        rows = [
            (
                each.name,
                *(number(value, 2) for value in (each.x_m, each.y_m, each.head_m)),
                number(each.pressure_kpa, 1),
            )
            for each in measures.piezometers
        ]
        yield words.paragraph("piezometers_intro")
        yield Table("piezometers", words.columns("piezometer x y head pressure"), rows, "tnnnn")


def _history(picture: Picture) -> list[Block]:
    study, words, history = picture.study, picture.words, picture.study.history
    assert history
    rows = [
        (
            number(each.time_h, ",g"),
            number(each.level_m, 2),
            _daily(each.measures.inflow_m2s),
            _daily(each.measures.outflow_m2s),
            number(each.stored_m2, 3),
            number(each.measures.exit_gradient, figures=3),
        )
        for each in history.moments
        if each.time_h in history.free_surfaces
    ]
    worst = [
        (study.file.term(each.boundary), number(time_h, figures=3), *_exit_cells(each))
        for time_h, each in history.worst_exits()
    ]
    worst_heads = words.columns("boundary time x y exit_depth gradient shallow safety")
    return [
        words.paragraph("transient_intro", name=study.file.term(history.boundary)),
        plots.captioned("surfaces", plots.surfaces_figure, picture),
        Table("times", words.columns("time level inflow_daily outflow_daily stored gradient"), rows, "nnnnnn"),
        plots.captioned("history", plots.history_figure, picture),
        *([words.paragraph("transient_exits"), Table("worst", worst_heads, worst, "tnnnnnnn")] if worst else []),
        words.paragraph(
            "transient_accuracy",
            steps=len(history.moments) - 1,
            nodes=number(history.nodes),
            error=number(history.error_pct, 1),
            imbalance=number(history.imbalance_pct, 3),
        ),
    ]


def _accuracy(picture: Picture) -> list[Block]:
    steady, words = picture.study.steady, picture.words
    rows = [
        (number(each.nodes), scientific(each.measures.inflow_m2s, 4), number(each.measures.exit_gradient, figures=4))
        for each in steady.trials
    ]
    return [
        words.paragraph("method"),
        Table("meshes", words.columns("nodes inflow gradient"), rows, "nnn"),
        words.paragraph("accuracy", error=number(steady.mesh_error_pct, 2), imbalance=number(steady.imbalance_pct, 3)),
        plots.captioned("mesh", plots.mesh_figure, picture),
    ]
