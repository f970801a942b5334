"""Keeping GDAL off the network. A mosaic, a service's description or a side file can each name an address."""

import os
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from watershed.errors import InputError

# Not a key of the project file, which may itself come from a stranger.
_PERMISSION = "WATERSHED_ALLOW_NETWORK"
# curl rejects a proxy of unknown scheme before it looks up or connects to anything, whichever driver asked.
_NO_ROUTE = "offline://watershed"
_BLOCKING = {"GDAL_HTTP_PROXY": _NO_ROUTE, "GDAL_HTTPS_PROXY": _NO_ROUTE, "no_proxy": None, "NO_PROXY": None}
_ADDRESS = re.compile(rf"{_NO_ROUTE}|\b(https?|ftp)://|/vsi(curl|s3|gs|az|adls|oss|swift|webhdfs)")

_lock = threading.Lock()
_readers = 0
_usual: dict[str, str | None] = {}


def network_allowed() -> bool:
    return os.environ.get(_PERMISSION) == "1"


def _set(variables: dict[str, str | None]) -> None:
    for name, value in variables.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value


@contextmanager
def offline() -> Iterator[None]:
    """Block GDAL's requests. This is done in the environment, as rasterio and pyogrio each bring their own GDAL."""
    global _readers, _usual
    with _lock:
        if not _readers:
            _usual = {name: os.environ.get(name) for name in _BLOCKING}
            _set({} if network_allowed() else _BLOCKING)
        _readers += 1
    try:
        yield
    finally:
        with _lock:
            _readers -= 1
            if not _readers:
                _set(_usual)


def refuse_if_blocked(file_name: str, evidence: str) -> None:
    if not network_allowed() and _ADDRESS.search(evidence):
        raise InputError(
            "{file_name} takes its data from a network address, which is not opened unasked. Save a copy of the data "
            "on this computer or, if you trust the file, set the environment variable {permission} to 1."
        ).format(file_name=file_name, permission=_PERMISSION) from None
