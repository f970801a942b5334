"""The check of an existing network, as an algorithm."""

from pathlib import Path

import processing
from driver import column, result_layer


def main(saw, project):
    places = dict.fromkeys(("FOLDER", "CHECKED_CHANNELS", "CHECKED_STRUCTURES"), "TEMPORARY_OUTPUT")
    outputs = processing.runAndLoadResults("watershed:check", {"PROJECT_FILE": project} | places)
    saw["has_report"] = Path(outputs["REPORT"]).exists()
    saw["bank_full_m3s"] = column(result_layer("channels", "check"), "bank_full_m3s", "name")
