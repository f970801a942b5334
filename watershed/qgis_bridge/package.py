"""The plugin's files, with a wheel of the engine that is running."""

import base64
import hashlib
import io
import zipfile
from collections.abc import Mapping
from importlib.metadata import Distribution, distribution
from pathlib import Path

import watershed
from watershed.errors import InputError, library_words
from watershed.locale import Message, numbers, worded
from watershed.locale.catalogues import catalogue_files, compiled_catalogue
from watershed.outputs import edits

PLUGIN_NAME = "watershed_planner"  # "watershed" would shadow the engine for anybody who has it in QGIS's Python
_PACKAGE = Path(watershed.__file__).parent
_DESCRIPTION = Message("From a DEM, land use and rain to basins and sized open drains")


def _files_in(folder: Path) -> dict[str, bytes]:
    names = {path: path.relative_to(folder) for path in sorted(folder.rglob("*")) if path.is_file()}
    return {
        name.as_posix(): path.read_bytes()
        for path, name in names.items()
        if not any(part.startswith(".") or part == "__pycache__" for part in name.parts)
    }


def _plugin_source() -> dict[str, bytes]:
    """Read the plugin's source: in the package once it is installed, and beside it in a copy of the repository."""
    installed = _PACKAGE / "qgis_plugin"
    return _files_in(installed if installed.is_dir() else _PACKAGE.with_name("qgis_plugin"))


def _zipped(files: Mapping[str, bytes]) -> bytes:
    """Zip files with no dates, so that the same files give the same bytes."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def _record(ours: Distribution, name: str) -> bytes:
    text = ours.read_text(name)
    if text is None:
        raise InputError("The installed watershed-planner has lost its {name}. Install it again.").format(name=name)
    return text.encode()


def _wheel(ours: Distribution, stem: str) -> bytes:
    """Make a wheel from the installed files, since the user may have neither the repository nor a build tool."""
    files = {f"watershed/{name}": content for name, content in _files_in(_PACKAGE).items()}
    files |= {f"watershed/qgis_plugin/{name}": content for name, content in _plugin_source().items()}
    about = {name: _record(ours, name) for name in ("METADATA", "entry_points.txt", "licenses/LICENSE")}
    about["WHEEL"] = b"Wheel-Version: 1.0\nGenerator: watershed\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    files |= {f"{stem}.dist-info/{name}": content for name, content in about.items()}
    digests = {name: base64.urlsafe_b64encode(hashlib.sha256(files[name]).digest()).rstrip(b"=") for name in files}
    rows = [f"{name},sha256={digest.decode()},{len(files[name])}\n" for name, digest in digests.items()]
    record = f"{stem}.dist-info/RECORD"
    return _zipped(files | {record: "".join([*rows, f"{record},,\n"]).encode()})


def plugin_files(contact: Mapping[str, str] | None = None) -> dict[str, bytes]:
    """Gather the plugin's files, by name. `contact` holds more keys of metadata.txt."""
    ours, files = distribution("watershed-planner"), _plugin_source()
    stem = f"watershed_planner-{ours.version}"
    added = {"version": watershed.__version__, "description": _DESCRIPTION, **(contact or {})}
    files |= {"numbers.py": Path(numbers.__file__).read_bytes(), "edits.py": Path(edits.__file__).read_bytes()}
    for language, path in catalogue_files().items():
        added[f"description[{language}]"] = worded(_DESCRIPTION, language)
        files[f"locale/{language}.mo"] = compiled_catalogue(language)
        if not path.is_relative_to(_PACKAGE):  # the wheel lacks it, so the plugin lends it to the engine
            files[f"locale/{path.name}"] = path.read_bytes()
    files["metadata.txt"] += "".join(f"{key}={value.replace('%', '%%')}\n" for key, value in added.items()).encode()
    return files | {"LICENSE": _record(ours, "licenses/LICENSE"), f"{stem}-py3-none-any.whl": _wheel(ours, stem)}


def write_zip(path: Path, contact: Mapping[str, str]) -> None:
    """Write the plugin's zip. It replaces only an earlier zip of this plugin."""
    if path.exists() and not (zipfile.is_zipfile(path) and zipfile.Path(path, f"{PLUGIN_NAME}/metadata.txt").exists()):
        raise InputError("{path} exists, and is not this plugin. Move it, or choose another name with --out.").format(
            path=path
        )
    content = _zipped({f"{PLUGIN_NAME}/{name}": data for name, data in plugin_files(contact).items()})
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise InputError("Cannot write {path}: {reason}. Choose another place with --out.").format(
            path=path, reason=library_words(error)
        ) from None
