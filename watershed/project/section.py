"""What the sections of a project file share: paths, layers, and refusals that name the key."""

import os
import re
import reprlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    PlainSerializer,
    ValidationError,
    ValidationInfo,
    WrapValidator,
    model_validator,
)

from watershed.core.snapshot import Snapshot, shown_path
from watershed.core.text_files import read_toml
from watershed.errors import InputError, SettingError, suggest
from watershed.locale import Message, catalogue, languages, listed, phrase
from watershed.project.objects import Kind, as_files

_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = 120
SECTIONS: dict[str, type["Section"]] = {}  # filled by the package, which knows them all
SectionT = TypeVar("SectionT", bound="Section")


def _from_project_folder(value: object, as_path: Callable[[object], Path], info: ValidationInfo) -> Path:
    if isinstance(value, Snapshot):
        return value
    folder: Path = (info.context or {}).get("folder") or Path.cwd()
    return (folder / Path(str(as_path(value)).replace("\\", "/")).expanduser()).absolute()


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def union_member(value: object) -> str:
    """Pick one member of a union, so that a wrong value gets one message and not one for each member."""
    if isinstance(value, str) and re.fullmatch(r"\s*\d+(\.\d+)?\s*", value):
        return "<numbers>"
    return "<name>" if is_path(value) or isinstance(value, dict | Source) else "<numbers>"


def or_objects(*kinds: Kind) -> BeforeValidator:
    """Let a key that names a file also take Python objects of these kinds."""

    def take(value: object, info: ValidationInfo) -> object:
        owner = (info.config or {}).get("title")
        sections = [name for name, kind in SECTIONS.items() if kind.__name__ == owner]
        return as_files(value, ".".join([*sections, str(info.field_name)]).removesuffix(".path"), kinds)

    return BeforeValidator(take)


InputPath = Annotated[Path, WrapValidator(_from_project_folder), PlainSerializer(shown_path, when_used="json")]
TablePath = Annotated[InputPath, or_objects("table")]
Crs = Annotated[str, BeforeValidator(lambda code: f"EPSG:{code}" if isinstance(code, int) else code)]
Positive = Annotated[float, Field(gt=0)]


class Section(BaseModel):
    """A table of settings, which cannot be changed and refuses unknown keys."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, values: Any) -> Any:
        for key, value in values.items() if isinstance(values, dict) else ():
            if key not in cls.model_fields:
                others = {} if issubclass(cls, Part) else SECTIONS
                homes = [name for name, kind in others.items() if key in kind.model_fields]
                cure = (
                    Message("It belongs under [{home}].").format(home=homes[0])
                    if homes
                    else suggest(key, cls.model_fields)
                )
                raise SettingError('unknown key "{key}". {cure}').format(key=key, cure=cure)
            if isinstance(value, bool) and cls.model_fields[key].annotation is not bool:
                raise SettingError("{key} is {value}. Give it a value, or leave the key out.").format(
                    key=key, value=str(value).lower()
                )
        return values


class Part(Section):
    """A table of some other file than a project's, whose sections are then no home for a stray key."""


class FileSection(Section):
    """A table about one file, for which the path alone may stand."""

    @model_validator(mode="before")
    @classmethod
    def _accept_bare_path(cls, value: Any) -> Any:
        return {"path": value} if is_path(value) else value


class Source(FileSection):
    """A file, with the layer to take from it and the CRS to assume for it."""

    path: InputPath
    layer: str | None = None
    crs: Crs | None = None


LayerSource = Annotated[Source, or_objects("layer", "geometry")]
RasterSource = Annotated[Source, or_objects("raster")]


class SettingsFile(Section):
    """The whole of a TOML file of settings. Whatever is wrong in it is an `InputError`."""

    newest_format: ClassVar[int]

    @model_validator(mode="wrap")
    @classmethod
    def _raise_our_error(cls, values: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        version = values.get("format_version") if isinstance(values, dict) else None
        if isinstance(version, int) and version > cls.newest_format:
            raise InputError("format_version {version} comes from a later release. Upgrade watershed-planner.").format(
                version=version
            )
        try:
            return handler(values)
        except ValidationError as error:
            raise InputError(explain(error)) from None

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read and check a file of settings.

        Args:
            path: The TOML file. Paths in it are relative to its folder.
        """
        path = Path(path)
        values = read_toml(path)
        try:
            return validated(cls, values, path.absolute().parent)
        except InputError as error:
            raise InputError("{file}: {error}").format(file=path.name, error=error) from None


def explain(error: ValidationError) -> Message:
    """Word pydantic's complaints as sentences that name the key."""
    return listed(dict.fromkeys(map(_sentence, error.errors())), " ")


def _sentence(problem: Mapping[str, Any]) -> str:
    key = ".".join(part for part in problem["loc"] if isinstance(part, str) and not part.startswith("<"))
    kind, limits = problem["type"], problem.get("ctx", {})
    if kind == "value_error":
        return listed(filter(None, [key, limits["error"]]), ": ")
    if key.endswith(("outlets", "sinks")):
        return Message("{key} must be a list of pairs, as [[x, y]], or the path of a point layer.").format(key=key)
    if kind == "missing":
        return Message("{key} is missing. Add it.").format(key=key)
    if kind == "model_type" and hasattr(problem["input"], "shape") and key in SECTIONS:
        return Message("{key} is of the type {type}. It should be a dictionary of its keys: {keys}.").format(
            key=key, type=type(problem["input"]).__name__, keys=", ".join(SECTIONS[key].model_fields)
        )
    values = {name: f"{value:.12g}" if isinstance(value, float) else value for name, value in limits.items()}
    if " or " in values.get("expected", ""):
        one, _, other = values["expected"].rpartition(" or ")
        values["expected"] = Message("{one} or {other}").format(one=one, other=other)
    known = next(name for name in (kind, kind.split("_")[0], "other") if name in catalogue("en")["settings_errors"])
    cure = phrase("settings_errors", known).format(key=key, **values)
    return Message("{key} is {value}. {cure}").format(key=key, value=_SHORT.repr(problem["input"]), cure=cure)


def _known_language(language: str) -> str:
    known = {code.casefold(): code for code in languages()}
    written = language.strip().casefold().replace("-", "_")
    if not (code := known.get(written) or known.get(written.partition("_")[0])):
        raise SettingError('There is no language "{language}". {cure}').format(
            language=language, cure=suggest(language, languages())
        )
    return code


KnownLanguage = Annotated[str, AfterValidator(_known_language)]


def validated(kind: type[SectionT], values: Mapping[str, object], folder: Path | None = None) -> SectionT:
    """Check arguments as the keys of a section. Those left at None keep their defaults; paths start from `folder`."""
    given = {key: value for key, value in values.items() if value is not None}
    try:
        return kind.model_validate(given, context={"folder": folder})
    except ValidationError as error:
        raise InputError(explain(error)) from None
