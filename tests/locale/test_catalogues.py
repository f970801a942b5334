"""Every template reaches the catalogues, and every catalogue is whole."""

import ast
import re
from string import Formatter

import pytest

from tools import catalogues
from watershed.locale import Message, worded

CATALOGUES = sorted(catalogues.FOLDER.glob("*.po"))
SOURCES = sorted((catalogues.ROOT / "watershed").rglob("*.py"))


def blanks(template):
    return {(name, style) for _, name, style, _ in Formatter().parse(template) if name is not None}


@pytest.fixture(scope="module", params=CATALOGUES, ids=lambda path: path.stem)
def catalogue(request):
    return request.param, catalogues.read(request.param)


def test_a_catalogue_is_current_and_whole(catalogue):
    path, known = catalogue
    assert path.read_text(encoding="utf-8") == catalogues.text_of(known), "Run: python -m tools.catalogues"
    assert [each.id for each in catalogues.untranslated(known)] == []


def test_a_translation_has_the_blanks_and_the_markup_of_its_template(catalogue):
    def shape(text):
        return blanks(text), sorted(re.findall(r"</?\w+>", text))

    assert [each.id for each in catalogue[1] if each.id and shape(each.id) != shape(each.string)] == []


def faults_in(source):
    """Words that could not be translated, and templates that are filled with the wrong values."""
    nodes = list(ast.walk(ast.parse(source)))
    calls = [node for node in nodes if isinstance(node, ast.Call)]
    fillings = {call.func.value: call for call in calls if getattr(call.func, "attr", "") == "format"}
    told = {call.args[0] for call in calls if getattr(call.func, "attr", "") == "refusal"}
    for call in calls:
        name = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
        first = call.args[0] if call.args else None
        if name in catalogues.KEYWORDS - {"tr"} and isinstance(first, ast.JoinedStr):
            yield call.lineno, "an f-string is not extracted"
        elif name == "refusal" and isinstance(first, ast.JoinedStr | ast.Constant):
            yield call.lineno, "give a Message"
        elif name == "Message" and call not in fillings and call not in told:
            continue  # it is kept, to be filled later
        elif name in catalogues.KEYWORDS - {"tr"} and isinstance(first, ast.Constant):
            given = {each.arg for each in fillings.get(call, call).keywords if name == "say" or call in fillings}
            if None not in given and given != set(re.findall(r"(?<!\{)\{(\w+)[:}]", first.value)):
                yield call.lineno, "the blanks and the values differ"


@pytest.mark.slow
def test_every_template_is_a_literal_with_a_value_for_each_blank():
    assert [(path, *fault) for path in SOURCES for fault in faults_in(path.read_text(encoding="utf-8"))] == []


@pytest.mark.parametrize(
    "line",
    ['InputError(f"{a} is bad")', 'InputError("{a} is bad")', 'Message("{a}").format(b=1)', 'row.refusal("is bad")'],
)
def test_that_check_can_fail(line):
    assert len(list(faults_in(line))) == 1


@pytest.mark.parametrize(
    ("code", "entry", "encoding", "expected"),
    [
        ("xa", '"{arquivo} não tem."', "utf-8", "a.csv has none."),
        ("xb", '"{file não tem."', "utf-8", "a.csv has none."),
        ("xc", '"{file} não tem.', "utf-8", "a.csv has none."),
        ("xd", '"{file} não tem."', "cp1252", "a.csv não tem."),
    ],
)
def test_a_translators_slip_costs_only_its_entry(tmp_path, monkeypatch, recwarn, code, entry, encoding, expected):
    text = f'msgid "{{file}} has none."\nmsgstr {entry}\n\nmsgid "Options"\nmsgstr "Opções"\n'
    (tmp_path / f"{code}.po").write_text(text, encoding=encoding)
    monkeypatch.setenv("WATERSHED_CATALOGUES", str(tmp_path))
    assert worded(Message("{file} has none.").format(file="a.csv"), code) == expected
    assert worded(Message("Options"), code) == "Opções"
    assert [f"{code}.po" in str(each.message) for each in recwarn] == [True] * ("has none" in expected)
