"""What the sections of a project file share: paths, layers, and refusals that name the key."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    model_validator,
)

from watershed.errors import InputError, SettingError, suggest
from watershed.locale import Message, catalogue, languages, listed, phrase

SECTIONS: dict[str, type["Section"]] = {}  # filled by the package, which knows them all
SectionT = TypeVar("SectionT", bound="Section")


def _from_project_folder(path: Path, info: ValidationInfo) -> Path:
    folder: Path = (info.context or {}).get("folder", Path.cwd())
    return (folder / Path(str(path).replace("\\", "/")).expanduser()).absolute()


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def union_member(value: object) -> str:
    """Picks one member of a union, so that a wrong value gets one message and not one for each member."""
    if isinstance(value, str) and re.fullmatch(r"\s*\d+(\.\d+)?\s*", value):
        return "<numbers>"
    return "<name>" if is_path(value) or isinstance(value, dict | Source) else "<numbers>"


InputPath = Annotated[Path, AfterValidator(_from_project_folder)]
Crs = Annotated[str, BeforeValidator(lambda code: f"EPSG:{code}" if isinstance(code, int) else code)]
Positive = Annotated[float, Field(gt=0)]


class Section(BaseModel):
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


class Source(Section):
    """A file, with the layer to take from it and the CRS to assume for it."""

    path: InputPath
    layer: str | None = None
    crs: Crs | None = None

    @model_validator(mode="before")
    @classmethod
    def _accept_bare_path(cls, value: Any) -> Any:
        return {"path": value} if is_path(value) else value


def explain(error: ValidationError) -> Message:
    """Word pydantic's complaints as sentences that name the key."""
    return listed(dict.fromkeys(map(_sentence, error.errors())), " ")


def _sentence(problem: Mapping[str, Any]) -> str:
    key = ".".join(part for part in problem["loc"] if isinstance(part, str) and not part.startswith("<"))
    kind, limits = problem["type"], problem.get("ctx", {})
    if kind == "value_error":
        return listed(filter(None, [key, limits["error"]]), ": ")
    if key.endswith("outlets"):
        return Message("{key} must be a list of pairs, as [[x, y]], or the path of a point layer.").format(key=key)
    if kind == "missing":
        return Message("{key} is missing. Add it.").format(key=key)
    values = {name: f"{value:.12g}" if isinstance(value, float) else value for name, value in limits.items()}
    if " or " in values.get("expected", ""):
        one, _, other = values["expected"].rpartition(" or ")
        values["expected"] = Message("{one} or {other}").format(one=one, other=other)
    known = next(name for name in (kind, kind.split("_")[0], "other") if name in catalogue("en")["settings_errors"])
    cure = phrase("settings_errors", known).format(key=key, **values)
    return Message("{key} is {value}. {cure}").format(key=key, value=repr(problem["input"]), cure=cure)


def _known_language(language: str) -> str:
    known = {code.casefold(): code for code in languages()}
    written = language.strip().casefold().replace("-", "_")
    if not (code := known.get(written) or known.get(written.partition("_")[0])):
        raise SettingError('There is no language "{language}". {cure}').format(
            language=language, cure=suggest(language, languages())
        )
    return code


KnownLanguage = Annotated[str, AfterValidator(_known_language)]


def validated(kind: type[SectionT], values: Mapping[str, object]) -> SectionT:
    """One section from arguments, of which those left at None keep their defaults."""
    try:
        return kind.model_validate({key: value for key, value in values.items() if value is not None})
    except ValidationError as error:
        raise InputError(explain(error)) from None
