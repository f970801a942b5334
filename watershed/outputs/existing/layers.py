"""The layers and the summary of a check."""

import math
from collections import Counter
from collections.abc import Iterable

import geopandas as gpd
import shapely
from pyproj import CRS

from watershed.network.existing.links import Run, Structure
from watershed.network.existing.steady_flow import SteadyFlow
from watershed.outputs.fields import Layers, Record, layer_frame, records
from watershed.works.existing.check import (
    CheckedNetwork,
    Part,
    head_loss_m,
    least_by_part,
    link_freeboards_m,
    part_flows_m3s,
    status_of,
)

STATUSES = ("ok", "too-small", "overflows", "unchecked")


def _standing(checked: CheckedNetwork, flow: SteadyFlow) -> list[Record]:
    """How each part stands in one flood. Levels that rest on an assumed section are not given."""
    parts, rows = checked.parts, []
    freeboards_m = least_by_part(parts, link_freeboards_m(flow))
    for part, flow_m3s, freeboard_m in zip(
        parts, part_flows_m3s(parts, flow).tolist(), freeboards_m.tolist(), strict=True
    ):
        row = {"name": part.name, "kind": part.kind, "status": status_of(part, flow_m3s, freeboard_m, checked.wanted_m)}
        rows.append(
            row
            | {
                "flow_m3s": flow_m3s if part.links else None,
                "freeboard_m": freeboard_m if part.is_known and part.links else None,
            }
        )
    return rows


def _levels(part: Part, flow: SteadyFlow) -> Record:
    first, conduit = part.links[0], flow.conduits[part.links[0]]
    if isinstance(conduit, Structure):
        up_m, down_m = (flow.levels_m[node] for node in flow.ends(first))
        own = {"spill_m3s": min(conduit.spill.flow_m3s(up_m, down_m), abs(flow.flows_m3s[first]))}
    else:
        up_m, down_m, own = flow.levels_along_m(first)[0], flow.levels_along_m(part.links[-1])[-1], {}
    return own | {"water_up_m": up_m, "water_down_m": down_m, "head_loss_m": head_loss_m(part, flow)}


def check_layers(checked: CheckedNetwork, crs: CRS) -> dict[str, gpd.GeoDataFrame]:
    flow, nodes, channels, structures = checked.flow, checked.network.nodes, [], []
    ranks = {
        each.part: {
            "rank": rank,
            "relieved_ha": each.relieved_ha if checked.areas_ha else None,
            "relieved_length_m": each.relieved_m,
            "cost": each.cost,
        }
        for rank, each in enumerate(checked.ranking, 1)
    }
    for index, (part, standing) in enumerate(zip(checked.parts, _standing(checked, flow), strict=True)):
        row, limit = standing | ranks.get(part, {}), checked.limits[index]
        if part.is_known and part.links:
            row |= _levels(part, flow) | {
                "capacity_m3s": checked.capacities_m3s[index],
                "bank_full_m3s": checked.bank_full_m3s[index],
            }
        if row["status"] != "unchecked":
            row |= {
                "limit": "own-size" if limit is part else "backwater" if limit else "tail-level",
                "limited_by": limit and limit.name,
            }
        if part.kind == "channel" and (channel := part.channel):
            channels.append(
                row | {"section_source": channel.source, "length_m": channel.length_m, "geometry": channel.line}
            )
        else:
            link = flow.links[part.links[0]]
            at = link.channel.point(sum(link.span_m) / 2) if link.channel else nodes[link.start].at
            structures.append(row | {"geometry": shapely.Point(at)})
    structures += [
        {"name": x.name, "kind": x.kind, "status": "unchecked", "geometry": shapely.Point(x.at)}
        for x in checked.network.left_out
    ]
    rows = {"channels": channels, "channel_structures": structures, "channel_stations": _stations(flow)}
    return {name: layer_frame(name, own, crs) for name, own in rows.items()}


def _stations(flow: SteadyFlow) -> list[Record]:
    rows = []
    for number, link in enumerate(flow.links):
        if isinstance(run := link.conduit, Run) and link.channel and link.channel.source != "assumed":
            for at_m, bed_m, bank_m, water_m in zip(
                run.chainages_m, run.bed_m, run.banks_m, flow.levels_along_m(number), strict=True
            ):
                levels = {"bed_m": bed_m, "bank_m": bank_m, "water_m": water_m, "freeboard_m": bank_m - water_m}
                place = {"name": link.name, "chainage_m": at_m, "geometry": shapely.Point(link.channel.point(at_m))}
                rows.append(place | levels | {"flow_m3s": abs(flow.flows_m3s[number])})
    return rows


def _counts(statuses: Iterable[str]) -> dict[str, int]:
    found = Counter(statuses)
    return {status.replace("-", "_"): found[status] for status in STATUSES}


def check_results(checked: CheckedNetwork, layers: Layers) -> Record:
    channels, structures = records(layers["channels"]), records(layers["channel_structures"])
    floods = []
    for years, flow in sorted(checked.floods.items(), key=lambda item: item[0] or 0):
        rows, freeboards_m = _standing(checked, flow), link_freeboards_m(flow)
        known = [n for part in checked.parts if part.is_known and part.kind == "channel" for n in part.links]
        short_ha = math.fsum(checked.areas_ha.get(n, 0) for n in known if freeboards_m[n] < checked.wanted_m - 1e-3)
        floods.append(
            {
                "return_period_years": years,
                "outflow_m3s": math.fsum(flow.inflows_m3s.values()),
                "short_ha": short_ha if checked.areas_ha else None,
                **_counts([row["status"] for row in rows] + ["unchecked"] * len(checked.network.left_out)),
                "parts": rows,
            }
        )
    totals = {
        "length_m": math.fsum(row["length_m"] for row in channels),
        "unchecked_length_m": math.fsum(row["length_m"] for row in channels if row["status"] == "unchecked"),
        "area_ha": math.fsum(checked.areas_ha.values()) or None,
        "loop_count": len(checked.network.links) - len(checked.network.nodes),
        "channels": _counts(row["status"] for row in channels),
        "structures": _counts(row["status"] for row in structures),
    }
    ranked = sorted(
        (row for row in [*({"kind": "channel"} | x for x in channels), *structures] if row["rank"]),
        key=lambda row: row["rank"],
    )
    keys = ("rank", "name", "kind", "head_loss_m", "relieved_ha", "relieved_length_m", "cost")
    return {
        "return_period_years": checked.years,
        "totals": totals,
        "channels": channels,
        "structures": structures,
        "bottlenecks": [{key: row[key] for key in keys} for row in ranked],
        "floods": floods,
    }
