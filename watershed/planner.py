"""The first release's QGIS plugin imports this module to try an engine that it has installed."""

import watershed.workflows.plan  # noqa: F401
