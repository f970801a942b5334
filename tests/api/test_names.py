"""The public names: how they load, and what they say of themselves."""

import inspect
import re
import subprocess
import sys

import pytest

import watershed


def public_callables():
    for name in watershed.__all__:
        value = getattr(watershed, name)
        if inspect.isfunction(value) or value is watershed.Project:
            yield name, value
        for key, method in inspect.getmembers(value, inspect.isroutine) if inspect.isclass(value) else ():
            if not key.startswith("_") and (getattr(method, "__module__", None) or "").startswith("watershed"):
                yield f"{name}.{key}", method


@pytest.mark.parametrize(("name", "function"), list(public_callables()))
def test_every_parameter_is_described(name, function):
    described = re.findall(r"(?m)^    (\w+): \S+ \S", (inspect.getdoc(function) or "").partition("\nArgs:\n")[2])
    assert described == [key for key in inspect.signature(function).parameters if key != "self"]


def test_a_bare_import_loads_no_numerical_library_and_reaches_the_methods():
    code = (
        "import sys, watershed; assert 'numpy' not in sys.modules; assert 'plan' in dir(watershed);"
        "watershed.Project(terrain={'dem': 'a.tif', 'outlets': [[1, 2]]}, land_use={'curve_number': 80});"
        "assert 'pandas' not in sys.modules; assert watershed.methods.kirpich_tc_min"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
