"""Rewrites the tables of the manual that come from the package's own: python -m docs.update_tables"""

import re
import sys
from pathlib import Path

from watershed.locale import catalogue
from watershed.methods import GROUPS
from watershed.methods.method import Method
from watershed.methods.parameter import Parameter
from watershed.outputs.fields import fields_of

DOCS = Path(__file__).parent
_REFERENCE_MARK = "<!-- The rest is written by: python -m docs.update_tables -->\n"
PAGES = sorted(page.name for page in DOCS.glob("*.md") if re.search("^<!-- ", page.read_text(encoding="utf-8"), re.M))


def _table(name: str) -> str:
    if name == "messages":
        texts = {code: re.sub(r"\{.*?\}", "…", text) for code, text in catalogue("en")["findings"].items()}
        return "| Code | Message |\n|---|---|\n" + "".join(f"| `{code}` | {text} |\n" for code, text in texts.items())
    rows = (f"| `{row['field']}` | {row['type']} | {row['meaning']} |\n" for row in fields_of(name))
    return "| Field | Type | Meaning |\n|---|---|---|\n" + "".join(rows)


def _row(parameter: Parameter) -> str:
    takes = ", ".join(parameter.choices) or ("list" if parameter.is_list else "switch" * (parameter.kind is bool))
    default = " ".join(map(str, parameter.default or ())) if parameter.is_list else parameter.default
    default = "optional" if default in (None, "") or parameter.kind is bool else default
    meaning = parameter.description + (f" ({takes})" if takes else "")
    return f"| `{parameter.option}` | {meaning} | {'required' if parameter.is_required else default} |\n"


def _entry(name: str, method: Method) -> str:
    options = "| Option | Meaning | Default |\n|---|---|---|\n" + "".join(map(_row, method.parameters))
    gives = ", ".join(f"`{each}`" for each in method.result_names)
    facts = f"- Python: `methods.{method.function.__name__}`\n- Gives: {gives}\n"
    example = f"\n```python\n{method.example}\n```\n" if method.example else ""
    return f"\n### {name}\n\n{method.description}\n\n{options}\n{facts}{example}"


def _reference() -> str:
    index = "".join(f"| {title} | {', '.join(f'[{n}](#{n})' for n in group)} |\n" for title, group in GROUPS.items())
    groups = (f"\n## {title}\n" + "".join(map(_entry, group, group.values())) for title, group in GROUPS.items())
    return f"\n| Group | Methods |\n|---|---|\n{index}{''.join(groups)}"


def updated(page: str) -> str:
    """Each table follows a comment that names it."""
    text = (DOCS / page).read_text(encoding="utf-8")
    if _REFERENCE_MARK in text:
        return text.partition(_REFERENCE_MARK)[0] + _REFERENCE_MARK + _reference()
    return re.sub(r"(<!-- table: (\S+) -->\n)(\|.*\n)*", lambda match: match[1] + _table(match[2]), text)


if __name__ == "__main__":
    for each in sys.argv[1:] or PAGES:
        (DOCS / each).write_text(updated(each), encoding="utf-8")
