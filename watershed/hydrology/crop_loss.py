"""What a flood costs a crop."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from watershed.core.checks import Cautions, cautions_of, require_one_of
from watershed.errors import InputError, require_not_negative
from watershed.tables import design_table

Crop = Literal["forage", "pasture", "potato", "sunflower", "hemp", "winter-cereals", "spring-cereals", "maize"]
_DAYS = (3, 7, 11, 15)


@dataclass(frozen=True)
class CropLoss:
    loss_pct: float
    cautions: Cautions


def crop_loss(crop: Crop, month: int, days_under_water: float) -> CropLoss:
    """Share of a harvest lost to days under water.

    From trials in Hungary, where maize grows from April to October: give the month, 1 to 12, in which the crop stands
    there as yours does. The table has 3, 7, 11 and 15 days; we interpolate, from no loss at none. In the tropics,
    vegetables stand about 12 h, grains 24 h and pasture 72 h.
    Source: SARH/IMTA (1986), tables 2 and 4, after Salamin (1961).

    >>> crop_loss(crop="maize", month=6, days_under_water=7).loss_pct
    40.0
    """
    require_one_of(get_args(Crop), crop=crop)
    require_not_negative(days_under_water=days_under_water)
    if month not in range(1, 13):
        raise InputError("month is {month}. Give a whole number from 1, January, to 12.").format(month=month)
    rows = [row for row in design_table("crop_losses") if (row["crop"], int(row["month"])) == (crop, month)]
    losses_pct = [float(rows[0][f"days_{days}"]) if rows else 0.0 for days in _DAYS]
    loss_pct = float(np.interp(days_under_water, (0, *_DAYS), (0, *losses_pct)))
    cautions = cautions_of(
        crop_loss_calendar=True,
        crop_loss_out_of_season=not rows,
        crop_loss_long_flood=days_under_water > _DAYS[-1] and loss_pct < 100,
    )
    return CropLoss(loss_pct, cautions)
