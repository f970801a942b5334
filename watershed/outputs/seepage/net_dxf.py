"""flow-net.dxf: the whole section in metres, at its own coordinates, with a layer for each kind of line."""

import shapely

from watershed.locale import number
from watershed.outputs.cad.drawing import Drawing
from watershed.outputs.seepage.picture import TRUE_SHAPE, Picture

_LAYERS = {  # name, colour and width in mm
    "zone": ("ZONES", 8, 0.18),
    "equipotential": ("EQUIPOTENTIALS", 1, 0.18),
    "flow_line": ("FLOW-LINES", 5, 0.25),
    "free_surface": ("FREE-SURFACE", 5, 0.5),
    "water_level": ("WATER", 4, 0.25),
    "ground": ("GROUND", 32, 0.25),
    "head": ("HEADS", 6, 0.35),
    "impervious": ("IMPERVIOUS", 7, 0.5),
    "structure": ("STRUCTURES", 7, 0.35),
    "drain": ("DRAINS", 3, 0.7),
    "cutoff": ("CUTOFFS", 7, 0.7),
    "exit": ("EXITS", 1, 0.25),
    "piezometer": ("PIEZOMETERS", 7, 0.25),
    "transient": ("TRANSIENT", 150, 0.25),
    "label": ("LABELS", 7, 0.18),
}
_PAPER_WIDTH_MM, _TEXT_MM = 270, 2


def draw_net(drawing: Drawing, picture: Picture) -> None:
    study, (left_m, _, right_m, top_m) = picture.study, picture.view.bounds
    drawing.scale = 1000 * (right_m - left_m) / _PAPER_WIDTH_MM
    text_m, surfaces = _TEXT_MM * drawing.m_per_mm, study.history.free_surfaces if study.history else {}

    def layer(kind: str) -> str:
        drawing.layer(*_LAYERS[kind])
        return _LAYERS[kind][0]

    for kind, lines in picture.lines.items():
        for line in lines:
            drawing.outline(layer(kind), shapely.LineString(line))
    for time_h, lines in surfaces.items():
        for line in lines:
            drawing.polyline(layer("transient"), line)
            drawing.text(layer("transient"), f"{number(time_h, 'g')} h", line[line[:, 1].argmax()], _TEXT_MM)
    for label in picture.head_labels(text_m, TRUE_SHAPE):
        drawing.text(layer("label"), label.text, label.at, _TEXT_MM, label.degrees)
    for kind, text, at in picture.points:
        drawing.circle(layer(kind), at, _TEXT_MM / 3)
        drawing.text(layer(kind), text, at + text_m, _TEXT_MM, anchor="start")
    for row, text in enumerate(reversed([picture.words.title(study), *picture.words.net_facts(study, plain=True)]), 1):
        drawing.text(layer("label"), text, (left_m, top_m + 2.2 * row * text_m), 1.3 * _TEXT_MM, anchor="start")
