"""Extract the program's words with Babel, and bring the catalogues up to date.

python -m tools.catalogues              every catalogue in watershed/locale
python -m tools.catalogues FILE.po      that one; it is begun if it is not there
"""

import ast
import csv
import io
import sys
import tomllib
from functools import cache
from pathlib import Path

from babel.messages import Catalog, pofile
from babel.messages.extract import extract_from_dir

ROOT = Path(__file__).parents[1]
FOLDER = ROOT / "watershed/locale"
# The first argument of these is a template.
KEYWORDS = {"Message", "InputError", "SettingError", "WatershedError", "progress", "say", "tr", "tr_later"}


def templates_in(tree):
    """Yield each call that has a literal template."""
    for node in ast.walk(tree):
        is_keyword = isinstance(node, ast.Call) and getattr(node.func, "id", "") in KEYWORDS
        if is_keyword and node.args and isinstance(node.args[0], ast.Constant):
            yield node


def from_python(file, *_, **__):
    """Babel's own extractor misses a message that stands among the values of another."""
    for call in templates_in(ast.parse(file.read())):
        yield call.lineno, "gettext", call.args[0].value, []


def from_plugin(file, *_, **__):
    """Yield the template of each tr(template, context), which QGIS translates with no engine."""
    for call in templates_in(ast.parse(file.read())):
        texts = tuple(each.value for each in reversed(call.args))
        yield (call.lineno, "pgettext", texts, []) if texts[1:] else (call.lineno, "gettext", texts[0], [])


def from_phrases(file, *_, **__):
    for section, phrases in tomllib.load(file).items():
        for key, text in phrases.items():
            yield 0, "pgettext", (f"{section}.{key}", text), []


def from_legend(file, *_, **__):
    for row in csv.DictReader(line for line in file.read().decode().splitlines() if not line.startswith("#")):
        yield 0, "gettext", row["name"], []


def from_commands(*_, **__):
    """Walk the commands as Typer builds them, so that no help text can be missed."""
    from typer.main import get_command

    from watershed.cli.app import app
    from watershed.cli.commands import PLACEHOLDER_WORD

    for command in (commands := [get_command(app)]):
        commands += getattr(command, "commands", {}).values()
        texts = [command.help]
        for each in command.params:
            texts += [each.help, each.rich_help_panel, *PLACEHOLDER_WORD.findall(each.metavar or "")]
        yield from ((0, "gettext", text, []) for text in filter(None, texts))


def from_methods(file, *_, **__):
    """The docstring of each method is its help in `watershed calc`."""
    from watershed.methods import METHODS

    yield from from_python(file)
    for method in METHODS.values():
        yield from ((0, "gettext", str(paragraph), []) for paragraph in method.paragraphs)


SOURCES = [
    ("watershed/methods/__init__.py", from_methods),
    ("watershed/cli/__init__.py", from_commands),
    ("watershed/tables/legend_nlcd.csv", from_legend),
    ("watershed/tables/legend_worldcover.csv", from_legend),
    ("watershed/locale/phrases/*.toml", from_phrases),
    ("watershed/**.py", from_python),
    ("qgis_plugin/**.py", from_plugin),
    ("watershed/**.jinja", "jinja2.ext:babel_extract"),
]


@cache
def extracted():
    """Every template of the program, as a catalogue with no translations."""
    found = Catalog()
    rows = extract_from_dir(ROOT, SOURCES, directory_filter=lambda folder: not Path(folder).name.startswith("."))
    for file, _, text, _, context in rows:
        found.add(text, locations=[(Path(file).as_posix(), None)], context=context)
    return found


def read(path):
    return pofile.read_po(io.BytesIO(path.read_bytes())) if path.exists() else Catalog()


def text_of(known):
    """Write a catalogue in a fixed order, with no dates or line numbers, so that it changes only with the words."""
    whole = Catalog()
    for each in sorted((each for each in extracted() if each.id), key=lambda each: (each.context or "", each.id)):
        old = known.get(each.id, each.context)
        added = whole.add(each.id, old.string if old else "", locations=each.locations[:1], context=each.context)
        added.flags = {"fuzzy"} if old and old.fuzzy else set()
    pofile.write_po(written := io.BytesIO(), whole, width=0, omit_header=True)
    return 'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n' + written.getvalue().decode()


def untranslated(known):
    return [each for each in extracted() if each.id and not getattr(known.get(each.id, each.context), "string", "")]


if __name__ == "__main__":
    if not all(name.endswith(".po") for name in sys.argv[1:]):
        sys.exit(__doc__)
    for path in map(Path, sys.argv[1:] or FOLDER.glob("*.po")):
        path.write_text(text_of(read(path)), encoding="utf-8", newline="\n")
        print(f"{path.name}: {len(untranslated(read(path)))} left to translate")
