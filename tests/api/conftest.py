import gc
import tempfile

import pytest


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The folder of temporary files, for this test alone."""
    gc.collect()
    (folder := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder
