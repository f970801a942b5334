"""Matplotlib's figures in one style, for a page or as a picture."""

import io
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from watershed.outputs.documents.model import Block, Illustration
from watershed.outputs.folder import Writer

WIDTH_MM = 176
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8a5300")
_STYLE: Any = {"svg.fonttype": "none", "font.size": 7.5, "text.parse_math": False, "legend.frameon": False}


def blank_figure(height_mm: float) -> Figure:
    return Figure(figsize=(WIDTH_MM / 25.4, height_mm / 25.4), layout="constrained")


def plotted(name: str, draw: Callable[[], Figure], caption: str) -> Block:
    """Draw a plot for a page. Its `name` keeps the ids within it apart from those of the page's other plots."""
    with mpl.rc_context(_STYLE | {"svg.hashsalt": name}):
        metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        draw().savefig(stream := io.StringIO(), format="svg", dpi=250, metadata=metadata)
    # Inline, its style rule would reach the whole page, and its group ids would repeat.
    svg = re.sub(r'<style.*?</style>|(?<=<g) id="[^"]*"', "", stream.getvalue(), flags=re.DOTALL)
    size = f'style="width:{WIDTH_MM}mm;max-width:100%" role="img"'
    return Illustration([re.sub(r'width="[^"]*" height="[^"]*"', size, svg[svg.index("<svg") :], count=1)], caption)


def image_writer(draw: Callable[[], Figure], dpi: int = 250) -> Writer:
    """Write a plot as SVG or PNG, by the file's ending."""

    def write(path: Path) -> None:
        with mpl.rc_context(_STYLE | {"svg.hashsalt": "net"}):
            draw().savefig(path, dpi=dpi, metadata={"Date": None} if path.suffix == ".svg" else None)

    return write
