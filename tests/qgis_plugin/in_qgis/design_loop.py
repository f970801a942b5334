"""A new user's first hour with the demo, from the zip on."""

import json
import os
import shutil
import sys
from pathlib import Path

import pyplugin_installer
import qgis.utils
from driver import (
    PLUGIN,
    Browser,
    choose,
    click,
    click_map,
    column,
    dock,
    finish,
    iface,
    open_dock,
    pause,
    press,
    result_layer,
    screenshot,
    tree,
    wait_until,
)
from qgis.core import QgsApplication, QgsFeature, QgsGeometry, QgsPointXY, QgsProject, QgsVectorLayerUtils
from qgis.PyQt.QtCore import QEvent, QUrl
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QDockWidget


def is_running(process_id):
    try:
        os.kill(process_id, 0)
    except ProcessLookupError:
        return False
    return True


def plan_seen():
    reaches = result_layer("reaches")
    fields = ("design_flow_m3s", "excavation_m3", "bed_width_m")
    return {"folder": str(Path(reaches.source()).parent), "id": reaches.id(), **{f: column(reaches, f) for f in fields}}


def main(saw, plugin_zip, python, site, outlet, pictures=""):
    def picture(name, widget=None):
        screenshot(pictures and Path(pictures, f"{name}.png"), widget)

    site, project, browser = Path(site), QgsProject.instance(), Browser()
    pyplugin_installer.instance().installFromZipFile(plugin_zip)
    iface.messageBar().clearWidgets()
    iface.mainWindow().findChild(QDockWidget, "Browser").hide()
    set_up(saw, python, picture)
    project.write(str(site / "drenes.qgz"))
    choose_inputs(saw, site, picture)
    delineate(saw, outlet, picture)
    lines = propose_and_size(saw, site, picture)
    edit_and_size(saw, site, lines, picture)
    look_at_results(saw, browser, picture)
    refuse_and_cancel(saw, lines, picture)
    study_rain_and_peaks(saw, site, browser)
    reopen(saw, site, lines)
    open_other_formats(saw, site)
    unload(saw)


def set_up(saw, python, picture):
    panel = open_dock()
    saw["first_notice"] = panel.notice.label.text()
    picture("first")
    click(panel.notice.button)
    dialog = panel.setup_dialog
    for name, each in (("wrong_python", "/usr/bin/python3"), ("right_python", python)):
        dialog.python.setFilePath(each)
        click(dialog.use_button)
        wait_until(lambda: not dialog.worker.is_busy)
        saw[name] = [dialog.notice.label.text(), dialog.notice.button.text()]
        picture(name, dialog)
    dialog.close()
    saw["with_no_dem"] = press("size", "error")


def choose_inputs(saw, site, picture):
    panel = dock()
    panel.steps.open_project_file(site / "project.toml")
    assert not finish()
    saw["opened"] = sorted(panel.form.stored())
    click(panel.buttons["legend"])
    assert not finish()
    dialog = next(each for each in panel.findChildren(QDialog) if hasattr(each, "grid"))
    saw["legend"] = {
        dialog.grid.item(n, 0).text(): dialog.grid.cellWidget(n, 2).currentData() for n in range(dialog.grid.rowCount())
    }
    picture("legend", dialog)
    click(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Save))
    saw["legend_file"] = panel.form.fields["LEGEND_FILE"].value()
    picture("site")


def delineate(saw, outlet, picture):
    panel = dock()
    panel.tabs.setCurrentIndex(1)
    choose("OUTLET", "")
    click(panel.outlet_tool.switch)
    finish()
    saw["largest_stream_ha"] = max(f["area_ha"] for f in result_layer("streams", "dock-streams").getFeatures())
    click_map(*outlet)
    saw["works_in_background"] = panel.worker.is_busy
    finish()
    saw["outlet"] = panel.form.fields["OUTLET"].value()
    saw["basin_ha"] = column(result_layer("basins", "dock-basins"), "area_ha", "basin_id")[1]
    picture("basin")


def propose_and_size(saw, site, picture):
    panel = dock()
    panel.steps.save_project_file(site / "automatic.toml")
    finish()
    press("propose")
    lines = panel.form.layer_fields["COLLECTORS"].layer()
    saw["proposal_is_editable"] = lines.isEditable() and iface.activeLayer() is lines
    picture("proposal")
    press("size")
    saw["proposed"] = plan_seen()
    saw["tree"] = tree()
    return lines


def edit_and_size(saw, site, lines, picture):
    """A lateral drawn backwards and short of the drain, and a section to keep; none of it saved."""
    panel = dock()
    trunk = min(lines.getFeatures(), key=lambda feature: feature["reach_id"] != "R2")
    middle = trunk.geometry().interpolate(trunk.geometry().length() / 2).asPoint()
    lateral = QgsGeometry.fromPolylineXY(
        [QgsPointXY(middle.x() + east, middle.y() + north) for east, north in ((-8, 0), (-450, 150))]
    )
    lines.beginEditCommand("edit")
    lines.addFeature(
        QgsVectorLayerUtils.createFeature(lines, lateral, {lines.fields().indexOf("reach_id"): "Nuevo <b>"})
    )
    lines.changeAttributeValue(trunk.id(), lines.fields().indexOf("bed_width_m"), 14.5)
    lines.endEditCommand()
    saw["stale_after_edit"] = panel.stale_notice.label.text()
    earlier = Path(saw["proposed"]["folder"], "plan.gpkg")
    with earlier.open("rb") as held:  # Windows would let nobody replace it
        before = held.read()
        press("size")
        held.seek(0)
        saw["open_file_untouched"] = held.read()[100:] == before[100:]  # SQLite's header counts its readers' modes
    saw["edited"] = plan_seen()
    saw["stale_after_size"] = panel.stale_notice.label.text()
    saw["tree_after_edit"] = tree()
    saw["still_unsaved"] = lines.isModified()
    panel.steps.save_project_file(site / "edited.toml")
    saw["saved_notice"] = finish()
    picture("sized")


def look_at_results(saw, browser, picture):
    panel, reaches, canvas = dock(), result_layer("reaches"), iface.mapCanvas()
    view, junctions = panel.reach_view, result_layer("junctions")
    join = max(junctions.getFeatures(), key=lambda feature: feature["share"])
    line = next(f for f in reaches.getFeatures() if f["reach_id"] == join["reach_id"]).geometry()
    spot = line.interpolate(line.length() / 2).asPoint()
    click(view.tool.switch)
    click_map(spot.x(), spot.y())
    saw["picked"] = {
        "wanted": join["reach_id"],
        "shown": view.chooser.currentText(),
        "selected": [feature["reach_id"] for feature in reaches.selectedFeatures()],
        "junction_flow_m3s": join["flow_m3s"],
        "arithmetic": view.arithmetic.text(),
        "bed_m": view.profile.marked["bed"],
        "stations_bed_m": [
            f["bed_m"] for f in result_layer("stations").getFeatures() if f["reach_id"] == join["reach_id"]
        ],
        "has_section": view.section.isVisible(),
        "facts": view.facts.text(),
        "fastest_ms": reaches.selectedFeatures()[0]["fastest_ms"],
    }
    summary = json.loads(Path(reaches.source().split("|")[0]).with_name("summary.json").read_text(encoding="utf-8"))
    saw["totals"] = {"verdict": summary["verdict"], "shown": view.totals.text()}
    summary["totals"]["unpriced_length_m"] = 0.175 * summary["totals"]["drain_length_m"]
    saw["totals"]["partial"] = sys.modules[type(view).__module__].totals_text(summary)
    picture("reach")
    reaches.selectByExpression("reach_id = 'Nuevo <b>'")
    saw["selected_in_qgis"] = [view.chooser.currentText(), view.arithmetic.text()]
    saw["style"] = {
        "alias": reaches.attributeDisplayName(reaches.fields().indexOf("design_flow_m3s")),
        "no_alias": [
            f.name()
            for layer in junctions_and(reaches)
            for f in layer.fields()
            if f.alias() in ("", f.name()) and f.name() != "fid"
        ],
        "by": reaches.renderer().classAttribute(),
        "basins_by": result_layer("basins").renderer().classAttribute(),
        "labels": sorted(label.labelText for label in drawn_labels(canvas, reaches)),
    }

    panel.tabs.setCurrentIndex(3)
    number, finding = next((n, f) for n, f in enumerate(panel.findings_view.findings) if f["code"] == "gap_closed")
    extent = canvas.extent()
    panel.findings_view.anchorClicked.emit(QUrl(f"#{number}"))
    saw["off_the_finding_m"] = canvas.center().distance(finding["x"], finding["y"])
    picture("finding")
    member = next(f for f in panel.findings_view.findings if f["code"] == "fresh_cut_erodes")["members"][-1]
    link = f"#{panel.findings_view.findings.index(member)}"
    panel.findings_view.anchorClicked.emit(QUrl(link))
    flagged = result_layer("flagged_reaches")
    saw["member"] = {
        "is_linked": f'href="{link}"' in panel.findings_view.toHtml(),
        "is_centred": canvas.center().distance(member["x"], member["y"]) < 0.01,
        "is_selected": [each["reach_id"] for each in reaches.selectedFeatures()] == [member["reach_id"]],
        "is_flagged": member["message"] in [each["message"] for each in flagged.getFeatures()],
        "is_styled": flagged.renderer().classAttribute() == "code",
    }
    picture("member")
    canvas.setExtent(extent)

    press("report")
    saw["reported"] = plan_seen()
    press("report")
    saw["opened_in_browser"] = list(browser.opened)


def junctions_and(reaches):
    return [reaches, *map(result_layer, ("junctions", "basins", "stations", "structures", "wet_land", "findings"))]


def drawn_labels(canvas, layer):
    canvas.refresh()
    pause(0.3)
    wait_until(lambda: not canvas.isDrawing())
    return [each for each in canvas.labelingResults().labelsWithinRect(canvas.extent()) if each.layerID == layer.id()]


def refuse_and_cancel(saw, lines, picture):
    panel, extent = dock(), lines.extent()
    stranded = QgsFeature(lines.fields())
    corner = QgsPointXY(extent.xMinimum() + 300, extent.yMinimum() + 300)
    stranded.setGeometry(QgsGeometry.fromPolylineXY([corner, QgsPointXY(corner.x() + 60, corner.y() + 5)]))
    lines.beginEditCommand("stranded")
    lines.addFeature(stranded)
    lines.endEditCommand()
    saw["stranded"] = press("size", "error")
    picture("refused")
    click(panel.notice.button)
    saw["off_the_stranded_line_m"] = stranded.geometry().distance(QgsGeometry.fromPointXY(iface.mapCanvas().center()))
    lines.undoStack().undo()

    choose("DEPTH_48H_MM", "1,250")
    saw["two_ways"] = press("size", "error")
    choose("DEPTH_48H_MM", "212,5")
    click(panel.buttons["size"])
    wait_until(lambda: panel.worker.bar.value() > 0)
    picture("busy")
    if not panel.worker.is_busy:  # the picture took that long
        click(panel.buttons["size"])
    before = plan_seen()
    click(panel.worker.cancel_button)
    saw["cancelled"] = {"notice": finish(), "kept_results": plan_seen() == before}
    saw["folders"] = sorted(path.name for path in panel.runs.folder.iterdir())
    press("size")
    saw["after_cancel"] = plan_seen()


def study_rain_and_peaks(saw, site, browser):
    saw["with_no_gauge"] = press("rain", "error")
    station = dock().form.fields["STATION"]
    station.restore(str(site / "lluvia.txt"))
    press("rain")
    station.restore("")
    press("peaks")
    saw["studies"] = browser.opened[-2:]


def reopen(saw, site, lines):
    """The project is saved, moved with its folder, and opened again."""
    project = QgsProject.instance()
    lines.commitChanges()
    press("size")
    before, saw["stored"] = plan_seen(), dock().form.stored()
    project.write()
    saw["entry"] = json.loads(project.readEntry("watershed", "settings")[0])
    choose("DEPTH_48H_MM", "150")
    press("size")  # and not saved
    project.clear()
    saw["stored_when_cleared"] = dock().form.stored()
    moved = Path(shutil.move(site, site.with_name("otro año")))
    project.read(str(moved / "drenes.qgz"))
    saw["reopened"] = {
        "stored": dock().form.stored(),
        "same_results": plan_seen()["design_flow_m3s"] == before["design_flow_m3s"],
        "reach_shown": dock().reach_view.chooser.currentText(),
        "stale": dock().stale_notice.label.text(),
    }
    press("size")
    saw["reopened"]["same_again"] = plan_seen()["design_flow_m3s"] == before["design_flow_m3s"]
    saw["reopened"]["folder"] = plan_seen()["folder"]
    project.removeMapLayer(dock().form.layer_fields["COLLECTORS"].layer())
    saw["layer_removed"] = press("size", "error")
    choose("COLLECTORS", "")
    shutil.copytree(moved, site)


def open_other_formats(saw, site):
    project, sample = QgsProject.instance(), Path(__file__).with_name("settings_v1.qgs").read_text(encoding="utf-8")
    (site / "later.qgs").write_text(sample.replace('"format_version": 1', '"format_version": 99'), encoding="utf-8")
    project.read(str(site / "later.qgs"))
    saw["later_format"] = [dock().notice.label.text()]
    project.write()
    saw["later_format"].append(json.loads(project.readEntry("watershed", "settings")[0]))
    (site / "first.qgs").write_text(sample, encoding="utf-8")
    project.read(str(site / "first.qgs"))
    press("size")
    saw["first_format"] = plan_seen()


def unload(saw):
    panel = dock()
    click(panel.buttons["size"])
    wait_until(lambda: panel.worker.bar.value() > 0)
    process_id = panel.engine.child.process.pid
    qgis.utils.unloadPlugin(PLUGIN)
    wait_until(lambda: not QgsApplication.taskManager().countActiveTasks())
    QgsApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QgsProject.instance().clear()
    saw["unloaded"] = {
        "engine_runs": is_running(process_id),
        "dock": iface.mainWindow().findChild(QDockWidget, "WatershedPlanner") is not None,
        "provider": QgsApplication.processingRegistry().providerById("watershed") is not None,
        "map_tool": type(iface.mapCanvas().mapTool()).__name__,
    }
    saw["loads_again"] = qgis.utils.loadPlugin(PLUGIN) and qgis.utils.startPlugin(PLUGIN)
