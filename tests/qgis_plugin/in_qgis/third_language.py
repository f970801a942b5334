"""Sizes a plan in the dock, opens its dialogs, and gathers every word that they and the algorithms show."""

from pathlib import Path

from driver import click, dock, finish, open_dock, press, tree
from qgis.core import QgsApplication, QgsProject
from qgis.gui import QgsFileWidget, QgsMapLayerComboBox
from qgis.PyQt.QtGui import QTextDocumentFragment
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QMenu, QTableWidget, QTabWidget, QWidget

_OF_QGIS = (QgsFileWidget, QgsMapLayerComboBox, QDialogButtonBox)


def words_in(widget):
    found = [widget.toolTip(), widget.windowTitle()]
    if isinstance(widget, _OF_QGIS):
        return found
    found += [getattr(widget, name, str)() for name in ("text", "title", "placeholderText", "toPlainText")]
    if isinstance(widget, QComboBox):
        found += map(widget.itemText, range(widget.count())) if not widget.objectName().endswith("_FIELD") else []
    elif isinstance(widget, QTabWidget):
        found += map(widget.tabText, range(widget.count()))
    elif isinstance(widget, QMenu):
        found += [action.text() for action in widget.actions()]
    elif isinstance(widget, QTableWidget):
        found += [widget.horizontalHeaderItem(column).text() for column in range(widget.columnCount())]
    found = [QTextDocumentFragment.fromHtml(text).toPlainText() if "</" in text else text for text in found]
    # Qt names the buttons that it adds to a dock or a tab bar.
    ours = [each for each in widget.children() if isinstance(each, QWidget) and not is_qts_button(each)]
    return found + [text for each in ours for text in words_in(each)]


def is_qts_button(widget):
    return widget.objectName().startswith(("qt_dockwidget", "Scroll"))


def words_of(algorithm):
    found = [algorithm.displayName(), algorithm.shortHelpString()]
    found += [each.description() for each in algorithm.outputDefinitions()]
    for parameter in algorithm.parameterDefinitions():
        found += [parameter.description(), parameter.help()]
        found += parameter.options() if parameter.type() == "enum" else []
        found += [parameter.fileFilter()] if parameter.type() == "file" else []
    return found


def main(saw, project_file):
    provider = QgsApplication.processingRegistry().providerById("watershed")
    saw["algorithms"] = [text for algorithm in provider.algorithms() for text in words_of(algorithm)]
    saw["languages"] = provider.algorithm("size").parameterDefinition("LANGUAGE").options()

    QgsProject.instance().write(str(Path(project_file).with_name("site.qgz")))
    panel = open_dock()
    saw["dock"] = [press("size", "error"), *words_in(panel)]
    saw["stages"] = []
    panel.worker.bar.setFormat = saw["stages"].append
    panel.steps.open_project_file(Path(project_file))
    assert not finish()
    inputs = tree()
    for name in ("LANGUAGE", "NAME"):  # the language is then that of QGIS
        panel.form.fields[name].restore(None)
    for button in ("delineate", "propose", "size"):
        saw["dock"].append(press(button))
    saw["dock"] += words_in(panel)
    saw["layers"] = [node for node in tree() if node not in inputs]

    panel.set_up_engine()
    for button in ("legend", "soils"):
        click(dock().buttons[button])
        assert not finish()
    saw["dialogs"] = [words_in(dialog) for dialog in panel.findChildren(QDialog)]
