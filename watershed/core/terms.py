"""The choices and defaults that both the settings and the formulas know."""

from typing import Literal

Distribution = Literal["gumbel", "nash", "lebediev", "gev", "log-pearson3"]
FloodOrigin = Literal["snowmelt", "storm", "cyclone"]
CurveForm = Literal["linear", "exponential", "logarithmic", "power"]
GaugeUnit = Literal["mm", "in", "m3s"]
LEAST_YEARS, ADVISED_YEARS = 10, 20  # SARH/IMTA (1986), §2.7
LEAST_R_SQUARED = 0.5
Moisture = Literal["I", "II", "III"]
StormType = Literal["I", "IA", "II", "III"]
CREAGER_WORLD, LOWRY_EXPONENT = 100.0, 0.8  # of the envelopes of floods
CRACK_RATE_M2_DAY, INFILTRATION_RATIO = 0.22, 0.5  # of rain through a pavement
CAPACITY_MM = 100.0  # of the soil, in a water balance
AquiferKind = Literal["confined", "unconfined"]
Protected = Literal["lives", "high-value", "farmland", "low-value"]
Placement = Literal["compacted", "traffic", "dumped"]
FillSoil = Literal["mineral", "low-plasticity", "organic"]
