"""Keeping terrain between runs, under a key made of the content of its files, its settings and this program."""

import hashlib
import os
import shutil
from collections.abc import Callable
from functools import cache, wraps
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar, cast

from pydantic import BaseModel

from watershed.core.grid import Dem
from watershed.errors import InputError, library_words
from watershed.findings import Findings
from watershed.runtime import cache_files
from watershed.runtime.cache_folder import cache_folder
from watershed.runtime.memory import is_remembering
from watershed.runtime.offline import network_allowed
from watershed.runtime.stamps import content_stamp
from watershed.runtime.workspace import workspace

Function = TypeVar("Function", bound=Callable[..., Any])
_LIMIT, _USUAL_LIMIT_GB = "WATERSHED_CACHE_GB", 5
_LIBRARIES = ("numpy", "numba", "scipy", "scikit-image", "pysheds", "rasterio", "pyogrio", "pyproj", "shapely")


def cached(dem_of: Callable[[Any], Dem]) -> Callable[[Function], Function]:
    """For a stage that takes sections of a project, then findings and progress. Its findings are told again."""

    def decorate(stage: Function) -> Function:
        @wraps(stage)
        def recalling(*arguments: Any) -> Any:
            *settings, findings, progress = arguments
            # What lies behind an address can change unseen.
            if is_remembering() or network_allowed() or not (most_bytes := _limit_bytes()):
                return stage(*arguments)
            try:
                folder = cache_folder()
            except InputError as error:
                findings.add("info", "cache_unusable", reason=error)
                return stage(*arguments)
            path, make_room = folder / _name_of(stage, settings, findings), workspace().make_room
            kept = cache_files.load(path, lambda cells: make_room(settings[0].dem[0].name, cells))
            if kept:
                progress("Taking the terrain from the cache", 1)
                findings.found += kept[1]
                return kept[0]
            own = Findings(findings.language)
            result = stage(*settings, own, progress)
            findings.found += own.found
            if path.name == _name_of(stage, settings, findings):  # no file was saved meanwhile
                try:
                    most_bytes = min(most_bytes, shutil.disk_usage(folder).free / 2)
                    cache_files.store(path, dem_of(result).heights_m.size, (result, own.found), most_bytes)
                except OSError as error:
                    findings.add("info", "cache_unusable", reason=library_words(error))
            return result

        return cast(Function, recalling)

    return decorate


def _limit_bytes() -> float:
    try:
        if (limit_gb := float(os.environ.get(_LIMIT) or _USUAL_LIMIT_GB)) >= 0:
            return limit_gb * 1e9
    except ValueError:
        pass
    raise InputError('{limit} is "{environ}". Set it to a number of gigabytes, or to 0 for no cache.').format(
        limit=_LIMIT, environ=os.environ[_LIMIT]
    )


def _name_of(stage: Callable[..., Any], settings: list[BaseModel], findings: Findings) -> str:
    key = _program(), stage.__name__, findings.language, _content(settings)
    return hashlib.sha256(ascii(key).encode()).hexdigest()[:40] + cache_files.ENDING


def _content(value: Any) -> Any:
    if isinstance(value, Path):
        return value.name, content_stamp(value)
    if isinstance(value, BaseModel):
        return _content([*vars(value).items(), sorted(value.model_fields_set)])
    return [_content(item) for item in value] if isinstance(value, list | tuple) else value


@cache
def _program() -> str:
    """The code itself and not its version, which need not change when the code does."""
    digest = hashlib.sha256(" ".join(map(version, _LIBRARIES)).encode())
    for path in sorted(p for p in Path(__file__).parents[1].rglob("*") if p.suffix in (".py", ".toml", ".csv", ".po")):
        digest.update(path.read_bytes())
    return digest.hexdigest()
