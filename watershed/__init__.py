"""From a DEM, land use and rain to basins and sized drains on a map.

The names in ``__all__`` are the public API. So are those of `watershed.methods`; every other module is private.
"""

import lazy_loader

# The names are listed in __init__.pyi, and imported on first use so that `watershed --help` loads no numerical library.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
