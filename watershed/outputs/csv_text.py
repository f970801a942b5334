"""Users' text in a CSV file."""

from pathlib import Path

import pandas as pd

from watershed.core.text_files import NUMBER
from watershed.outputs.folder import Writer


def inert(value: object) -> object:
    """Put an apostrophe before a name that a spreadsheet would run as a formula. Our reader takes it off."""
    is_formula = isinstance(value, str) and value.startswith(("=", "+", "-", "@")) and not NUMBER.fullmatch(value)
    return f"'{value}" if is_formula else value


def csv_writer(frame: pd.DataFrame) -> Writer:
    def write(path: Path) -> None:
        safe = frame.assign(**{name: frame[name].map(inert) for name in frame if frame[name].dtype == object})
        safe.to_csv(path, index=False, float_format="%.7g", encoding="utf-8-sig")  # the mark tells Excel it is UTF-8

    return write
