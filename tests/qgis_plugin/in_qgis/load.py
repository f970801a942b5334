"""Installs the zip, opens the dock and unloads the plugin, with no engine."""

import pyplugin_installer
import qgis.utils
from driver import PLUGIN, iface, open_dock
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QEvent
from qgis.PyQt.QtWidgets import QDockWidget


def present():
    QgsApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    dock = iface.mainWindow().findChild(QDockWidget, "WatershedPlanner")
    provider = QgsApplication.processingRegistry().providerById("watershed")
    return {
        "dock": dock and ("open" if dock.isVisible() else "closed"),
        "algorithms": provider and {each.name(): len(each.parameterDefinitions()) for each in provider.algorithms()},
    }


def main(saw, plugin_zip):
    pyplugin_installer.instance().installFromZipFile(plugin_zip)
    saw["loaded"] = present()
    open_dock()
    saw["opened"] = present()
    qgis.utils.unloadPlugin(PLUGIN)
    saw["unloaded"] = present()
