"""The one way to write a number: a point for decimals and a space for thousands, in every language."""

from __future__ import annotations  # the QGIS plugin carries this file, so it keeps to Python 3.8

import math

THIN_SPACE, MINUS, NOTHING = "\N{NARROW NO-BREAK SPACE}", "\N{MINUS SIGN}", "\N{EN DASH}"


def number(value: float | None, style: int | str = 0, figures: int = 0, signed: bool = False) -> str:
    """Write a number with `style` decimals, or with more if it takes them to show `figures` figures.

    `style` may also be a format, as in a template. Then only a "," groups the thousands, and the minus is the
    keyboard's, so that a value or a coordinate can be copied. A comma is never written: many read it as decimals.

    >>> number(0.012345, 3, figures=4), number(1234.56, 1), number(12345.6).split(), number(-0.001, 1, signed=True)
    ('0.01235', '1234.6', ['12', '346'], '0.0')
    >>> number(1234.56, ",.1f"), number(-712761.7, ".0f"), number(0.256, ".1%")
    ('1234.6', '-712762', '25.6 %')
    """
    if value is None:
        return NOTHING
    if isinstance(style, str):
        text = format(value, style).replace("%", " %")
        return text.replace(
            ",", THIN_SPACE if len(text.lstrip("+-").partition(".")[0].removesuffix(" %")) > len("9,999") else ""
        )
    if not math.isfinite(value):
        return NOTHING
    decimals = max(style, figures - 1 - math.floor(math.log10(abs(value)))) if figures and value else style
    rounded = round(float(value), decimals)
    return (MINUS if rounded < 0 else "+" if signed and rounded else "") + number(abs(rounded), f",.{decimals}f")
