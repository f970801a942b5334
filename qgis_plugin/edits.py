"""Stands in for the engine's own module, which the packager puts here."""

from watershed.outputs.edits import CHECKSUMS as CHECKSUMS
from watershed.outputs.edits import changed_files as changed_files
