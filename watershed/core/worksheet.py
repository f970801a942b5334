"""Arithmetic written out in symbols and numbers, so that a reviewer can repeat it in any language."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Step:
    """One line of arithmetic. A value that is measured, given or read from a table has no formula."""

    symbol: str
    formula: str
    worked: str
    value: float
    unit: str


def figure(value: float) -> str:
    """Write a value to five digits, and never with an exponent.

    >>> figure(0.000123456), figure(1234567), figure(-0.5)
    ('0.00012346', '1234600', '(-0.5)')
    """
    text = np.format_float_positional(float(value), precision=5, fractional=False, trim="-")
    return f"({text})" if value < 0 else text


class Worksheet:
    """Notes values as they are worked out. The text is made only for the few sheets that are kept."""

    def __init__(self) -> None:
        self._lines: dict[str, tuple[float, str, str, str]] = {}

    def note(self, symbol: str, value: float, unit: str = "", formula: str = "", spelt_out: str = "") -> float:
        """Note a value and return it. Its formula names earlier symbols in braces; a sum is also spelt out."""
        self._lines[symbol] = (value, unit, formula, spelt_out or formula)
        return value

    def steps(self) -> tuple[Step, ...]:
        symbols = {symbol: symbol for symbol in self._lines}
        figures = {symbol: figure(value) for symbol, (value, *_) in self._lines.items()}
        return tuple(
            Step(symbol, _typeset(formula, symbols), _typeset(spelt_out, figures), float(value), unit)
            for symbol, (value, unit, formula, spelt_out) in self._lines.items()
        )


def _typeset(formula: str, values: dict[str, str]) -> str:
    return formula.format_map(values).replace("*", "\N{MULTIPLICATION SIGN}").replace("-", "\N{MINUS SIGN}")
