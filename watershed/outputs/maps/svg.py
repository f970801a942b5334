"""SVG in which any string not made here is text."""

import html


class Svg(str):
    """Markup that is safe as it stands."""


def element(name: str, *parts: str, **attributes: object) -> Svg:
    """Make an element. `class_` stands for the attribute `class`.

    >>> element("g", element("text", "<R1>"), class_="halo")
    '<g class="halo"><text>&lt;R1&gt;</text></g>'
    """
    listed = "".join(f' {key.rstrip("_")}="{html.escape(str(value))}"' for key, value in attributes.items() if value)
    inner = "".join(part if isinstance(part, Svg) else html.escape(part) for part in parts)
    return Svg(f"<{name}{listed}>{inner}</{name}>")
