"""Putting the plugin into QGIS's profiles, switched on and pointed at this engine."""

import json
import os
import re
import shutil
import sys
from pathlib import Path

from watershed.errors import InputError, library_words, suggest
from watershed.qgis_bridge.package import PLUGIN_NAME, plugin_files

_SERIES = ("QGIS3", "QGIS4")


def _qgis_folders() -> list[Path]:
    home = Path.home()
    if sys.platform == "win32":
        bases = [Path(os.environ.get("APPDATA", home / "AppData/Roaming"))]
    elif sys.platform == "darwin":
        bases = [home / "Library/Application Support"]
    else:
        bases = [Path(os.environ.get("XDG_DATA_HOME") or home / ".local/share")]
    return [base / "QGIS" / series / "profiles" for base in bases for series in _SERIES]


def find_profiles(profile: str | None) -> list[Path]:
    """Find the profiles of a name or a folder or, with none, the one that each series of QGIS starts with."""
    if profile and Path(profile).name != profile:
        if not Path(profile).expanduser().is_dir():
            raise InputError(
                "{profile} is not a folder. In QGIS, Settings > User Profiles opens the right one."
            ).format(profile=profile)
        return [Path(profile).expanduser().absolute()]
    folders = [folder for folder in _qgis_folders() if folder.is_dir()]
    if found := [path for folder in folders if (path := folder / (profile or _default_name(folder))).is_dir()]:
        return found
    if names := [path.name for folder in folders for path in folder.iterdir() if path.is_dir()]:
        raise InputError('QGIS has no profile "{profile}". {cure}').format(
            profile=profile or "default", cure=suggest(profile or "default", names)
        )
    raise InputError(
        "No QGIS profile was found. Start QGIS once, or give its folder with --profile; Settings > User Profiles opens "
        "it."
    )


def _default_name(profiles: Path) -> str:
    settings = profiles / "profiles.ini"
    text = settings.read_text(encoding="utf-8", errors="replace") if settings.exists() else ""
    names = dict(re.findall(r"^(defaultProfile|lastProfile|selectionPolicy)=(.+)$", text, re.MULTILINE))
    last = names.get("lastProfile") if names.get("selectionPolicy", "0") == "0" else None
    return str(last or names.get("defaultProfile", "default"))


def install(profile: Path) -> None:
    target = profile / "python" / "plugins" / PLUGIN_NAME
    aside = profile / "watershed" / "plugin"
    try:
        shutil.rmtree(aside, ignore_errors=True)
        for name, content in plugin_files().items():
            (aside / name).parent.mkdir(parents=True, exist_ok=True)
            (aside / name).write_bytes(content)
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.is_symlink():
            target.unlink()
        elif target.exists():
            shutil.rmtree(target)
        aside.rename(target)
        (profile / "watershed" / "engine.json").write_text(json.dumps({"python": sys.executable}), encoding="utf-8")
        _switch_on(profile)
    except OSError as error:
        raise InputError("Cannot write {filename}: {reason}. Close QGIS, and try again.").format(
            filename=error.filename, reason=library_words(error)
        ) from None


def _switch_on(profile: Path) -> None:
    """Enable the plugin in QGIS's settings. Only our line changes: no INI library keeps all that Qt writes."""
    series = next((part for part in profile.parts if part in _SERIES), _SERIES[0])
    usual = profile / ("qgis.org" if sys.platform == "darwin" else "QGIS") / f"{series}.ini"
    for settings in list(profile.glob("*/QGIS[34].ini")) or [usual]:
        text = settings.read_bytes() if settings.exists() else b""
        newline, heading = b"\r\n" if b"\r\n" in text else b"\n", b"[PythonPlugins]"
        lines = [line for line in text.splitlines() if not line.startswith(f"{PLUGIN_NAME}=".encode())]
        if heading not in lines:
            lines += [b"", heading]
        lines.insert(lines.index(heading) + 1, f"{PLUGIN_NAME}=true".encode())
        settings.parent.mkdir(exist_ok=True)
        settings.with_suffix(".new").write_bytes(newline.join([*lines, b""]))
        settings.with_suffix(".new").replace(settings)
