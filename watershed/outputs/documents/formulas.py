"""The steps of a worksheet, typeset."""

import re
from collections.abc import Iterable, Mapping

from watershed.core.worksheet import Step, Worksheet, figure
from watershed.locale import number
from watershed.outputs.documents.model import Block, Mark, Marked, Table, joined
from watershed.outputs.documents.words import Words


def grouped(arithmetic: str) -> str:
    """Part the thousands of every number in a formula, as in the rest of the page.

    >>> grouped("10574 / 0.000123456").split()
    ['10', '574', '/', '0.000123456']
    """
    return re.sub(r"(?<![\d.])\d{5,}", lambda digits: number(int(digits[0])), arithmetic)


def _with_mark(mark: Mark, pattern: str, text: str) -> str:
    return joined(Marked(mark, part) if odd % 2 else part for odd, part in enumerate(re.split(pattern, grouped(text))))


def raised(formula: str) -> str:
    """Raise the exponents that are plain numbers or fractions.

    >>> [part for part in raised("R^(2/3) + L^1.155 / 10^(1 + x^2)").parts if isinstance(part, Marked)]
    ['2/3', '1.155', '2']
    """
    return _with_mark("superscript", r"\^\{(.*?)\}", re.sub(r"\^(?:([0-9.]+)|\(([0-9/]+)\))", r"^{\1\2}", formula))


def result_text(step: Step) -> str:
    return f"{grouped(figure(step.value))}\N{NO-BREAK SPACE}{step.unit}".strip()


def given_text(steps: Iterable[Step]) -> str:
    """List the values that are measured or given, and so have no formula."""
    return "; ".join(f"{step.symbol} = {result_text(step)}" for step in steps if not step.formula)


def symbols_text(steps: Iterable[Step], meanings: Mapping[str, str]) -> str:
    """Say what the symbols of these steps mean, in one paragraph."""
    symbols = sorted({step.symbol for step in steps}, key=lambda symbol: (symbol.casefold(), symbol))
    return "; ".join(f"{symbol}: {meanings[symbol]}" for symbol in symbols) + "."


def steps_table(sheet: Worksheet, words: Words, skip: int = 0) -> Block:
    """Give each step in symbols and in numbers. The first `skip` were shown in an earlier table."""
    rows = [
        (
            words.symbols[step.symbol],
            _with_mark("subscript", r"_(\w+)", f"{step.symbol} = {step.formula}" if step.formula else step.symbol),
            grouped(step.worked),
            grouped(figure(step.value)),
            step.unit.replace("day", words.phrases["day"]),
        )
        for step in sheet.steps()[skip:]
    ]
    return Table("steps", words.columns("quantity formula worked value unit"), rows, "tttnk")
