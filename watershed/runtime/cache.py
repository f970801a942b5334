"""Keeping terrain between runs, under a key made of the content of its files, its settings and this program."""

import hashlib
import json
import os
import shutil
import sys
from collections.abc import Callable
from functools import cache, partial, wraps
from pathlib import Path
from typing import Any, cast

from watershed.core.grid import Dem
from watershed.errors import InputError, library_words
from watershed.locale import Message
from watershed.locale.catalogues import catalogue_files
from watershed.runtime import cache_files
from watershed.runtime.keys import key_of
from watershed.runtime.memory import Function, arguments_for, is_remembering, outcome_of, retold
from watershed.runtime.offline import network_allowed
from watershed.runtime.stamps import sha256_of
from watershed.runtime.workspace import workspace

_LIMIT, _USUAL_LIMIT_GB = "WATERSHED_CACHE_GB", 5
_PACKAGE = Path(__file__).parents[1]


def cached(dem_of: Callable[[Any], Dem]) -> Callable[[Function], Function]:
    """Keep on disk the result of a stage that takes `terrain`, any other sections, `findings` and `progress`."""

    def decorate(stage: Function) -> Function:
        @wraps(stage)
        def recalling(*positional: Any, **named: Any) -> Any:
            # What lies behind an address can change unseen.
            if is_remembering() or network_allowed() or not (most_bytes := _limit_bytes()):
                return stage(*positional, **named)
            arguments = arguments_for(stage, positional, named)
            try:
                folder = cache_files.cache_folder()
            except InputError as error:
                arguments["findings"].add("info", "cache_unusable", reason=error)
                return stage(**arguments)
            path = folder / _file_name(stage, arguments)
            if outcome := cache_files.load(path, partial(workspace().make_room, arguments["terrain"].dem[0].name)):
                arguments["progress"](Message("Taking the terrain from the cache"), 1)
                return retold(outcome, arguments)
            result = retold(outcome := outcome_of(stage, arguments), arguments)
            if path.name == _file_name(stage, arguments):  # no file was saved meanwhile
                try:
                    most_bytes = min(most_bytes, shutil.disk_usage(folder).free / 2)
                    cache_files.store(path, dem_of(result).heights_m.size, outcome, most_bytes)
                except OSError as error:
                    arguments["findings"].add("info", "cache_unusable", reason=library_words(error))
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


def _file_name(stage: Callable[..., Any], arguments: dict[str, Any]) -> str:
    catalogues = {language: sha256_of(path) for language, path in catalogue_files().items()}
    # JSON refuses any part of a key that holds only within this process.
    key = json.dumps([_program_stamp(), catalogues, stage.__name__, key_of(arguments, sha256_of)])
    return hashlib.sha256(key.encode()).hexdigest()[:40] + cache_files.ENDING


@cache
def _program_stamp() -> str:
    """Hash every file of the package, whose version need not change when they do, and the libraries' versions."""
    libraries = {record.name for folder in sys.path for record in Path(folder).glob("*.dist-info")}
    digest = hashlib.sha256(ascii([sys.version, sorted(libraries)]).encode())
    for path in sorted(_PACKAGE.rglob("*")):
        if path.parent.name != "__pycache__" and path.is_file():
            digest.update(os.fsencode(path.relative_to(_PACKAGE)) + path.read_bytes())
    return digest.hexdigest()
