"""The files of `watershed seepage`."""

from collections.abc import Mapping
from typing import Any

from watershed.outputs.cad.drawing import drawing_writer
from watershed.outputs.documents.short_report import page_writer
from watershed.outputs.folder import Writer
from watershed.outputs.seepage.net_dxf import draw_net
from watershed.outputs.seepage.net_plot import image_writer
from watershed.outputs.seepage.picture import picture_of
from watershed.outputs.seepage.report import report_html
from watershed.subsurface.seepage.study import SeepageStudy


def seepage_writers(study: SeepageStudy, summary: Mapping[str, Any]) -> dict[str, Writer]:
    picture = picture_of(study)
    return {
        "seepage.html": page_writer(lambda: report_html(picture, summary)),
        **dict.fromkeys(("flow-net.svg", "flow-net.png"), image_writer(picture)),
        "flow-net.dxf": drawing_writer(lambda each: draw_net(each, picture)),
    }
