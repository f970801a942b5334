"""The checks that formulas with lists share, and the cautions that their results carry."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from watershed.errors import InputError, require_positive, suggest
from watershed.locale import Language, Message, languages, listed

Cautions = tuple[str, ...]  # codes of findings


def cautions_of(**doubts: bool) -> Cautions:
    """The codes that apply.

    >>> cautions_of(too_large=True, too_steep=False)
    ('too_large',)
    """
    return tuple(code for code, applies in doubts.items() if applies)


def plain(values: Iterable[float]) -> tuple[float, ...]:
    """Copy numbers to a tuple of floats, which is indexed by position even if they came from a Series."""
    return tuple(map(float, values))


def require_one_of(choices: Sequence[str], **values: str) -> None:
    for name, value in values.items():
        if value not in choices:
            raise InputError('{name} is "{value}". {cure}').format(
                name=name, value=value, cure=suggest(str(value), choices)
            )


def check_language(language: Language) -> Language:
    require_one_of(languages(), language=language)
    return language


def require_as_many(least: int, **lists: Sequence[float]) -> None:
    counts = {len(values) for values in lists.values()}
    if len(counts) > 1 or min(counts) < least:
        found = listed(
            Message("{name} has {count}").format(name=name, count=len(values)) for name, values in lists.items()
        )
        raise InputError("Wrong number of values: {found}. Give {least} or more, and as many in each list.").format(
            found=found, least=least
        )


def require_rising(*, strictly: bool, **lists: Sequence[float]) -> None:
    for name, values in lists.items():
        for before, after in pairwise(values):
            if not (after > before if strictly else after >= before):
                rule = Message("be above") if strictly else Message("not be below")
                raise InputError(
                    "{name} goes from {before:g} to {after:g}. Each value must {rule} the one before."
                ).format(name=name, before=before, after=after, rule=rule)


def require_grade(**grades: float) -> None:
    require_positive(**grades)
    for name, grade in grades.items():
        if grade >= 1:
            raise InputError("{name} is {grade:g}. Give it in m/m: a percentage over 100.").format(
                name=name, grade=grade
            )
