import inspect
import pydoc
import re

import pytest

from watershed import methods
from watershed.locale import catalogue, languages, worded
from watershed.methods import METHODS
from watershed.methods.method import Group

# By the ending of a name, the longest first.
UNITS = {
    "_kgf_cm2": "kgf/cm²",
    "_m2_day": "m³ a day for each metre",
    "_m_day": "m/day",
    "_kn_m3": "kN/m³",
    "_mj_m2": "MJ/m²",
    "_l_min": "l/min",
    "_per_h": "1/h",
    "_per_m": "1/m",
    "_mm_h": "mm/h",
    "_km_h": "km/h",
    "flow_m2s": "m³/s for each metre",
    "_m2s": "m²/s",
    "_m3s": "m³/s",
    "_m3": "m³",
    "_m2": "m²",
    "_ms": "m/s",
    "_pct": "%",
    "_deg": "degrees",
    "_c": "°C",
    "grade": "m/m",
    "grades": "m/m",
    **{f"_{unit}": unit for unit in ("mm", "m", "ha", "h", "min", "s", "days", "years")},
}


@pytest.mark.parametrize("name", METHODS)
def test_help_describes_every_parameter_with_the_unit_of_its_name(name):
    public = getattr(methods, METHODS[name].function.__name__)
    text = pydoc.render_doc(public, renderer=pydoc.plaintext)
    for parameter in inspect.signature(public).parameters:
        description = re.search(rf"^ +{parameter}\n +(\w.*\.)$", text, re.M)[1]
        if unit := next((unit for ending, unit in UNITS.items() if parameter.endswith(ending)), None):
            assert re.search(rf"\bin {re.escape(unit)}[ .,;:]", description), parameter


def test_a_method_with_an_undescribed_parameter_cannot_be_added():
    def formula(girth_m: float) -> float:
        return girth_m

    with pytest.raises(KeyError, match="girth_m"):
        Group().add("girth", formula)


def test_every_description_is_used_by_the_methods_that_its_key_names():
    users = {}
    for name, method in METHODS.items():
        for each in method.parameters:
            users.setdefault(each.description.context.removeprefix("parameters."), set()).add(name)
    assert users.keys() == catalogue("en")["parameters"].keys()
    assert [key for key, names in users.items() if " " in key and names != set(key.split()[1:])] == []


@pytest.mark.parametrize("language", languages()[1:])
def test_a_translation_keeps_the_numbers_and_formulas(language):
    def fixed(text):
        return sorted(re.findall(r"\d+(?:\.\d+)?|[=^√]", re.sub(r"(?<=\d)[, ](?=\d{3}\b)", "", text)))

    texts = {each.description for method in METHODS.values() for each in method.parameters}
    texts |= {paragraph for method in METHODS.values() for paragraph in method.paragraphs}
    assert [text for text in texts if fixed(text) != fixed(worded(text, language))] == []
