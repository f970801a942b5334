"""A matplotlib figure as an element of a page."""

import io
import re

from matplotlib.figure import Figure


def svg_element(figure: Figure) -> str:
    """Call it within the rc_context in which the figure was drawn."""
    stream = io.StringIO()
    figure.savefig(stream, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    # Inline, its style rule would reach the whole page, and its group ids would repeat.
    svg = re.sub(r'<style.*?</style>|(?<=<g) id="[^"]*"', "", stream.getvalue(), flags=re.DOTALL)
    size = f'style="width:{figure.get_figwidth() * 25.4:g}mm;max-width:100%" role="img"'
    return re.sub(r'width="[^"]*" height="[^"]*"', size, svg[svg.index("<svg") :], count=1)
