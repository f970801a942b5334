"""The tables of `size`."""

import pandas as pd

from watershed.design.criteria import Criteria
from watershed.design.table_network import SizedReach
from watershed.outputs.fields import drain_fields, flat_flow_fields, junction_rows, table_frame


def tables_of(sized: list[SizedReach], criteria: Criteria) -> dict[str, pd.DataFrame]:
    reaches = (
        {
            "reach_id": reach.row.reach_id,
            "to_reach": reach.row.to_reach,
            **flat_flow_fields(reach.flat),
            "design_flow_m3s": reach.flat.flow_m3s,
            "governed_by": "flat",
            "drain_class": reach.drain_class,
            "grade": reach.row.grade,
            **drain_fields(reach.drain),
            "max_velocity_ms": criteria.max_velocity_ms,
            "min_cut_m": reach.least_cut_m,
            "status": reach.status,
            "reason": reach.reason,
        }
        for reach in sized
    )
    junctions = (row for reach in sized for row in junction_rows(reach.row.reach_id, reach.flat))
    return {"reaches": table_frame("sized", reaches), "junctions": table_frame("junctions", junctions)}
