import os
import sys

import pytest
from hypothesis import settings

import watershed
from tests.support import pseudo_language
from tests.support.terrains import valley, write_raster
from watershed.cli.app import main
from watershed.cli.language import terminal_language
from watershed.workflows.demo.writing import write_example

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
os.environ["WATERSHED_CACHE_GB"] = "0"  # no test may lean on another, or fill the user's cache
os.environ.pop("WATERSHED_LANGUAGE", None)


@pytest.fixture
def valley_dem(tmp_path):
    return write_raster(tmp_path / "valley.tif", valley())


@pytest.fixture(scope="session")
def demo_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    write_example("plain", folder, "en")
    return folder


@pytest.fixture(scope="session")
def demo(demo_folder):
    return watershed.plan(demo_folder / "project.toml", demo_folder / "out")


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """Runs the command line in `tmp_path`, and returns its exit code, stdout and stderr."""

    def run(*arguments):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", ["watershed", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return run


@pytest.fixture(autouse=True)
def terminal_in_no_language():
    """A process chooses its language once, so a test that ran a command would pass it on to the next."""
    terminal_language.cache_clear()


@pytest.fixture(scope="session")
def pseudo_catalogues(tmp_path_factory):
    pseudo_language.write_catalogue(folder := tmp_path_factory.mktemp("catalogues"))
    return folder


@pytest.fixture
def pseudo(monkeypatch, pseudo_catalogues):
    """Installs the pseudo-language as any third one would be, and returns its code."""
    monkeypatch.setenv("WATERSHED_CATALOGUES", str(pseudo_catalogues))
    return pseudo_language.LANGUAGE
