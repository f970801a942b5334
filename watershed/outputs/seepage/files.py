"""The files of `watershed seepage`."""

from collections.abc import Mapping
from typing import Any

from watershed.outputs.cad.drawing import drawing_writer
from watershed.outputs.documents.html import page_writer
from watershed.outputs.documents.plots import image_writer
from watershed.outputs.folder import Writer
from watershed.outputs.seepage.net_dxf import draw_net
from watershed.outputs.seepage.net_plot import net_figure
from watershed.outputs.seepage.picture import picture_of
from watershed.outputs.seepage.report import seepage_report
from watershed.subsurface.seepage.study import SeepageStudy


def seepage_writers(study: SeepageStudy, summary: Mapping[str, Any]) -> dict[str, Writer]:
    picture = picture_of(study)
    return {
        "seepage.html": page_writer(lambda: seepage_report(picture, summary)),
        **dict.fromkeys(
            ("flow-net.svg", "flow-net.png"), image_writer(lambda: net_figure(picture, titled=True), dpi=300)
        ),
        "flow-net.dxf": drawing_writer(lambda each: draw_net(each, picture)),
    }
