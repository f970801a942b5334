"""The arithmetic of each culvert, from its rain to its headwater, so that a reviewer can repeat it."""

from collections.abc import Iterator

from watershed.core.worksheet import Step, figure
from watershed.hydraulics.section import GRAVITY_MS2
from watershed.locale import catalogue, number
from watershed.outputs.documents.markup import Html, Words, flow_text, joined, tag
from watershed.outputs.peaks.report import symbols_text
from watershed.outputs.plan.collectors import chainage_text
from watershed.outputs.roads.drawings import barrels_text, drawn_culverts, long_section, performance_curve
from watershed.outputs.terms import terms_of
from watershed.works.roads.crossings import Crossing
from watershed.works.roads.design import RoadWorks
from watershed.works.roads.sizing import LaidCulvert


def working_html(works: RoadWorks, words: Words) -> Html:
    drawn, terms = drawn_culverts(works.crossings), terms_of(words.language)
    if not drawn:
        return Html()
    total = sum(bool(each.sized and each.sized.laid) for each in works.crossings.values())
    parts = [words.paragraph("road_some_culverts", count=str(len(drawn)), total=str(total))] * (total > len(drawn))
    steps = list[Step]()
    for name, (crossing, laid) in drawn.items():
        site, own = crossing.site, crossing.flood.sheet.steps() if crossing.flood else ()
        steps += own
        place = {"name": name, "road": site.road.name, "place": chainage_text(site.chainage_m)}
        heading = words("road_heading", size=barrels_text(laid), inlet=laid.culvert.barrel.inlet.name, **place)
        texts = [*_flood_steps(crossing, own, words), *_culvert_steps(crossing, laid, words)]
        rows = (tag("tr", tag("td", words(f"road_step_{step}")), tag("td", text)) for step, text in texts)
        sheets = long_section(name, crossing, laid, terms), performance_curve(laid, terms)
        drawings = tag("div", *(Html(sheet.svg()) for sheet in sheets), class_="drawing sections")
        parts.append(tag("div", tag("p", heading), tag("table", *rows), drawings, class_="working"))
    symbols = [tag("p", tag("small", symbols_text(steps, words.language)))] if steps else []
    return joined([words.paragraph("road_working_intro"), *symbols, *parts], "\n")


def _flood_steps(crossing: Crossing, steps: tuple[Step, ...], words: Words) -> Iterator[tuple[str, Html]]:
    def result(step: Step) -> str:
        return f"{figure(step.value)} {step.unit}".strip()

    flood, methods = crossing.flood, catalogue(words.language)["peak_methods"]
    if flood and steps:
        given = "; ".join(f"{step.symbol} = {result(step)}" for step in steps if not step.formula)
        worked = "; ".join(f"{step.symbol} = {step.worked} = {result(step)}" for step in steps if step.formula)
        values = {"method": methods[flood.method], "years": f"{flood.return_period_years:g}"}
        yield "flood", words("road_flood", given=given, worked=worked, **values)
    if flood and flood.check_method:
        yield "check", words("road_check", method=methods[flood.check_method], flow=flow_text(flood.check_flow_m3s))
    if crossing.area_share:
        values = {"share": number(100 * crossing.area_share), "loss": number(crossing.head_loss_m, 3)}
        yield "drain", words("road_drain", flow=flow_text(crossing.drain_flow_m3s), **values)


def _culvert_steps(crossing: Crossing, laid: LaidCulvert, words: Words) -> Iterator[tuple[str, Html]]:
    assert crossing.sized
    culvert, barrel, flow = laid.culvert, laid.culvert.barrel, laid.flow
    flow_m3s = next(each.flow_m3s for each in laid.curve if each.flow_share == 1)
    numbers = {
        "flow": flow_m3s / culvert.count,
        "area": barrel.area_m2(),
        "rise": barrel.rise_m,
        "x": flow.flow_number,
        "critical": flow.critical_depth_m,
        "inlet": flow.inlet_headwater_m,
        "entrance": barrel.entrance_loss,
        "n": barrel.manning_n,
        "length": culvert.length_m,
        "radius": barrel.area_m2() / barrel.perimeter_m(),
        "velocity_head": culvert.velocity_ms(flow_m3s) ** 2 / (2 * GRAVITY_MS2),
        "loss": flow.total_loss_m,
        "tail": crossing.sized.tailwater_m or 0,
        "fall": culvert.grade * culvert.length_m,
        "outlet": flow.outlet_headwater_m,
        "headwater": flow.headwater_m,
        "allowed": laid.allowed_m,
        "velocity": flow.outlet_velocity_ms,
        "over": laid.overtopping_m3s or 0,
    }
    texts = {key: number(value, 3) for key, value in numbers.items()}
    for step in ("inlet", "outlet", "result"):
        yield step, words(f"road_{step}", **texts)
