"""The words and numbers of seepage drawings and reports."""

from watershed.locale import Language, number
from watershed.outputs.documents.words import Words
from watershed.subsurface.seepage.study import SeepageStudy

SECONDS_IN_A_DAY = 86_400
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class SeepageWords(Words):
    def __init__(self, language: Language) -> None:
        super().__init__(language, "short_report", "seepage")

    def title(self, study: SeepageStudy) -> str:
        return " ".join(study.file.name.split()) or self.phrases[f"title_{study.file.template or 'zones'}"]

    def net_facts(self, study: SeepageStudy, plain: bool = False) -> list[str]:
        """Write the lines that go under the net's title. CAD fonts need `plain` exponents."""
        net, flow_m2s = study.net, study.steady.measures.inflow_m2s
        facts = self.phrases["net_facts"].format(
            flow=number(flow_m2s, ".2e") if plain else scientific(flow_m2s),
            daily=number(SECONDS_IN_A_DAY * flow_m2s, figures=3),
            channels=number(net.flow_channels, ".2f"),
            drops=net.head_drops,
            drop=number(net.head_loss_m / net.head_drops, figures=3),
        )
        is_square = abs(net.cell_ratio - 1) < 1e-6
        cells = self.phrases["net_squares" if is_square else "net_oblongs"].format(
            zone=study.file.term(net.reference.name), ratio=number(net.cell_ratio, figures=3)
        )
        soils = {(each.permeability_ms, each.anisotropy) for each in study.outline.section.zones}
        return [facts, cells] if not is_square or len(soils) > 1 else [facts]


def scientific(value: float, figures: int = 3) -> str:
    """
    >>> scientific(0.00002938), scientific(0)
    ('2.94 \N{MULTIPLICATION SIGN} 10⁻⁵', '0')
    """
    digits, exponent = f"{value:.{figures - 1}e}".split("e")
    return f"{digits} \N{MULTIPLICATION SIGN} 10{str(int(exponent)).translate(_RAISED)}" if value else "0"
