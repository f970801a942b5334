"""The arithmetic of each culvert, from its rain to its headwater, so that a reviewer can repeat it."""

from collections.abc import Iterator

from watershed.core.worksheet import Step
from watershed.hydraulics.section import GRAVITY_MS2
from watershed.locale import number
from watershed.outputs.documents.formulas import given_text, grouped, result_text, symbols_text
from watershed.outputs.documents.model import Block, Paragraph, Working
from watershed.outputs.documents.words import Words
from watershed.outputs.labels import chainage_text, flow_text
from watershed.outputs.roads.drawings import barrels_text, drawn_culverts, long_section, performance_curve
from watershed.works.roads.crossings import Crossing
from watershed.works.roads.design import RoadWorks
from watershed.works.roads.sizing import LaidCulvert


def working_blocks(works: RoadWorks, words: Words) -> list[Block]:
    drawn, terms = drawn_culverts(works.crossings), words.terms
    if not drawn:
        return []
    total = sum(bool(each.sized and each.sized.laid) for each in works.crossings.values())
    parts = [words.paragraph("road_some_culverts", count=len(drawn), total=total)] * (total > len(drawn))
    steps = list[Step]()
    for name, (crossing, laid) in drawn.items():
        site, own = crossing.site, crossing.flood.sheet.steps() if crossing.flood else ()
        steps += own
        place = {"name": name, "road": site.road.name, "place": chainage_text(site.chainage_m)}
        heading = words("road_heading", size=barrels_text(laid), inlet=terms[laid.culvert.barrel.inlet.name], **place)
        texts = [*_flood_steps(crossing, own, words), *_culvert_steps(crossing, laid, words)]
        svgs = [long_section(name, crossing, laid, terms).svg(), performance_curve(laid, terms).svg()]
        parts.append(Working(heading, [(words(f"road_step_{step}"), text) for step, text in texts], svgs))
    symbols = [Paragraph(symbols_text(steps, words.sections["peak_symbols"]), "note")] if steps else []
    return [words.paragraph("road_working_intro"), *symbols, *parts]


def _flood_steps(crossing: Crossing, steps: tuple[Step, ...], words: Words) -> Iterator[tuple[str, str]]:
    flood, methods = crossing.flood, words.sections["peak_methods"]
    if flood and steps:
        worked = "; ".join(
            f"{step.symbol} = {grouped(step.worked)} = {result_text(step)}" for step in steps if step.formula
        )
        values = {"method": methods[flood.method], "years": number(flood.return_period_years, ",g")}
        yield "flood", words("road_flood", given=given_text(steps), worked=worked, **values)
    if flood and flood.check_method:
        yield "check", words("road_check", method=methods[flood.check_method], flow=flow_text(flood.check_flow_m3s))
    if crossing.area_share:
        values = {"share": number(100 * crossing.area_share), "loss": number(crossing.head_loss_m, 3)}
        yield "drain", words("road_drain", flow=flow_text(crossing.drain_flow_m3s), **values)


def _culvert_steps(crossing: Crossing, laid: LaidCulvert, words: Words) -> Iterator[tuple[str, str]]:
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
