"""Whatever is doubtful but usable is reported as a finding. One cause is one finding, with all its features."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from numbers import Real
from typing import Any, Literal

from watershed.errors import MOST_NAMED, SomeNames, name_some
from watershed.locale import Language, Message, listed, number, phrase, worded

Severity = Literal["error", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "info")
_MOST_APART = 3  # the same warning on more features than this is one finding


@dataclass(frozen=True)
class Finding:
    """Something the engineer should know. `x` and `y` are in the CRS of the result's layers.

    `features` names all that it is about: its `reach_id`, and whatever its message lists. If it stands for the
    findings of several features, those are its `members`, each with its own figures and place, and its message
    ends with their names.
    """

    code: str
    severity: Severity
    message: str
    reach_id: str | None = None
    x: float | None = None
    y: float | None = None
    features: tuple[str, ...] = ()
    members: tuple["Finding", ...] = ()

    def __post_init__(self) -> None:
        """Take the lists and dictionaries of JSON too."""
        members: Iterable[Any] = self.members
        object.__setattr__(self, "features", tuple(self.features))
        object.__setattr__(self, "members", tuple(Finding(**x) if isinstance(x, dict) else x for x in members))


def finding_record(finding: Finding) -> dict[str, Any]:
    """Turn a finding into the plain values of JSON."""
    record = {each.name: getattr(finding, each.name) for each in fields(Finding)}
    return record | {"features": list(finding.features), "members": list(map(finding_record, finding.members))}


def shortened(message: str, features: Sequence[str], with_more: Callable[[str, int], str]) -> str:
    """Cut each long list of features in a message. `with_more` words the names that are kept and how many are not.

    >>> shortened("Wet: 1, 2, 3, 4, 5, 6, 7, 10.", "1 2 3 4 5 6 7 10".split(), "{} and {} more".format)
    'Wet: 1, 2, 3, 4, 5, 6 and 2 more.'
    """
    if len(features) <= MOST_NAMED:
        return message
    name = "|".join(map(re.escape, sorted(filter(None, features), key=len, reverse=True)))

    def cut(run: re.Match[str]) -> str:
        names = re.findall(f"({name})(?:, |$)", run[0])
        return with_more(", ".join(names[:MOST_NAMED]), len(names) - MOST_NAMED)

    return re.sub(f"(?:(?:{name}), ){{{MOST_NAMED},}}(?:{name})", cut, message)


@dataclass(frozen=True)
class _Raised(Finding):
    """A finding as it was raised, with what it takes to gather it with others."""

    figures: Mapping[str, float] = field(default_factory=dict, compare=False)  # its measures, which a group ranges
    texts: tuple[tuple[str, str], ...] = ()  # its other blanks, such as a name, which a group must share
    caused_by: object = None


class Findings:
    """Collects the findings of one run, worded in its language. `found` has them one by one, as they were raised."""

    def __init__(self, language: Language = "en") -> None:
        self.language = language
        self.found: list[Finding] = []

    def add(
        self,
        severity: Severity,
        code: str,
        *,
        at: tuple[float, float] | None = None,
        reach_id: str | None = None,
        caused_by: object = None,
        **values: object,
    ) -> Finding:
        """Raise a finding, with every list of `name_some` whole. `caused_by` is the feature whose error it follows."""
        names: list[object] = [reach_id] if reach_id else []
        values = {key: _in_full(value, names) for key, value in values.items()}
        template = phrase("findings", code)
        message = self._worded(template.format(**values))
        x, y = (float(at[0]), float(at[1])) if at else (None, None)
        features = tuple(dict.fromkeys(map(self._worded, names)))
        figures = {k: float(v) for k, v in values.items() if isinstance(v, Real) and f"{{{k}:" in template}
        texts = tuple((key, self._worded(value)) for key, value in values.items() if key not in figures)
        self.found.append(_Raised(code, severity, message, reach_id, x, y, features, (), figures, texts, caused_by))
        return self.found[-1]

    def add_cautions(self, cautions: Iterable[tuple[str, Iterable[str]]]) -> None:
        """From names of basins or reaches with their codes, one warning for each code."""
        names: dict[str, dict[str, None]] = {}
        for name, codes in cautions:
            for code in codes:
                names.setdefault(code, {})[name] = None
        for code, affected in names.items():
            self.add("warning", code, names=name_some(affected))

    def worst_first(self) -> tuple[Finding, ...]:
        """Give the findings to be shown: an error with all that follows from it, and a common warning once."""
        errors = {x.reach_id: place for place, x in [*enumerate(self.found)][::-1] if x.severity == "error"}
        groups: dict[object, list[Any]] = {}
        followers: dict[object, list[Finding]] = {}
        for place, each in enumerate(self.found):
            if isinstance(each, _Raised) and each.caused_by and each.caused_by in errors:
                followers.setdefault(errors[each.caused_by], []).append(_plain(each))
            elif isinstance(each, _Raised) and each.severity == "warning" and each.reach_id:
                groups.setdefault((each.code, each.texts), []).append(each)
            else:
                groups[place] = [each]
        shown: list[Finding] = []
        for key, group in groups.items():
            if key in followers:
                shown.append(self._with_followers(_plain(group[0]), followers[key]))
            elif len({each.reach_id for each in group}) > _MOST_APART:
                shown.append(self._summary(group))
            else:
                shown += map(_plain, group)
        return tuple(sorted(dict.fromkeys(shown), key=lambda finding: SEVERITIES.index(finding.severity)))

    def _worded(self, value: object) -> str:
        return worded(value, self.language)

    def _with_followers(self, cause: Finding, followers: Sequence[Finding]) -> Finding:
        names = _names_of(followers)
        more = Message("The reaches above it ({count:,}) keep their levels only once it is mended:")
        message = f"{cause.message} {self._worded(more.format(count=len(names)))} {', '.join(names)}."
        return replace(cause, message=message, features=(*cause.features, *names), members=tuple(followers))

    def _summary(self, group: Sequence[_Raised]) -> Finding:
        """Word one warning for many features, with the range of each figure in place of the figure."""
        first, names = group[0], _names_of(group)

        def blank(match: re.Match[str]) -> str:
            key, style = match.groups()
            if key not in first.figures:
                return dict(first.texts)[key]
            least, most = (number(end(each.figures[key] for each in group), style) for end in (min, max))
            return least if least == most else self._worded(Message("{least} to {most}").format(least=least, most=most))

        ranges = re.sub(r"\{(\w+):?([^}]*)\}", blank, self._worded(phrase("findings", first.code)))
        where = Message("This holds at {count:,} places:").format(count=len(names))
        message = f"{ranges} {self._worded(where)} {', '.join(names)}."
        return Finding(first.code, first.severity, message, features=names, members=tuple(map(_plain, group)))


def _in_full(value: object, names: list[object]) -> object:
    """Unfold every shortened list within a message, and add its items to `names`."""
    if isinstance(value, SomeNames):
        names += value.every
        return listed(value.every)
    if isinstance(value, Message) and value.values:
        return value.format(**{key: _in_full(each, names) for key, each in value.values.items()})
    return value


def _names_of(findings: Iterable[Finding]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each.reach_id for each in findings if each.reach_id))


def _plain(finding: Finding) -> Finding:
    return Finding(**finding_record(finding))
