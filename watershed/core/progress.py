"""How long work reports where it is."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Called with the name of the running stage and the share of that stage that is done, 0 to 1."""

COMPILING = "Compiling"
"""The stage reported when the first run on a machine starts to compile the raster loops."""


def silent(stage: str, done_share: float) -> None:
    """Report nothing."""
