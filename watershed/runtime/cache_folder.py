"""The folder of the cache and of grids on disk. Not the system's temporary one, which may itself be in memory."""

import os
from pathlib import Path

from platformdirs import user_cache_path

from watershed.errors import InputError, library_words


def cache_folder() -> Path:
    folder = Path(os.environ.get("WATERSHED_CACHE") or user_cache_path("watershed-planner", appauthor=False))
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            "Cannot make the folder {folder}: {reason}. Set WATERSHED_CACHE to one that you may write in."
        ).format(folder=folder, reason=library_words(error)) from None
    return folder
