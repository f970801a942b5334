"""Names, chainages and flows, as every page and drawing writes them."""

import re

from watershed.locale import number


def shortened(text: str, most: int) -> str:
    """Cut a name to `most` letters. The middle goes, since names tend to differ at their ends.

    >>> shortened("Dren principal 12", 9)
    'Dren…l 12'
    """
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-((most - 1) // 2) :]}"


def name_order(name: str) -> list[str | int]:
    """
    >>> sorted(["C10", "C2"], key=name_order)
    ['C2', 'C10']
    """
    return [int(part) if odd % 2 else part.casefold() for odd, part in enumerate(re.split(r"([0-9]+)", name))]


def chainage_text(chainage_m: float) -> str:
    """Write a chainage as kilometres plus metres.

    >>> chainage_text(1250.4), chainage_text(999.7)
    ('1+250', '1+000')
    """
    return "{}+{:03d}".format(*divmod(round(chainage_m), 1000))


def flow_text(flow_m3s: float | None) -> str:
    return number(flow_m3s, 3, figures=4)


def litres(flow_m3s: float) -> str:
    return number(1000 * flow_m3s, 2, figures=4)


def area_text(area_ha: float | None) -> str:
    return number(area_ha, 2, figures=4)
