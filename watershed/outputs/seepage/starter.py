"""A section file to begin from. The examples hold no words: each key is explained in the language asked for."""

import re
from importlib.resources import files

from watershed.errors import InputError, suggest
from watershed.locale import Language, catalogue

STARTERS = ("sheet-pile", "weir", "dike", "canal", "road-cut", "zones")
_COMMENT_COLUMN = 32


def starter_text(template: str, language: Language) -> str:
    if (name := template.replace("_", "-")) not in STARTERS:
        raise InputError('--starter is "{template}". {cure}').format(
            template=template, cure=suggest(template, STARTERS)
        )
    phrases, folder = catalogue(language)["seepage"], files(__package__) / "starters"
    kind = name.replace("-", "_")
    lines = [f"# {phrases[key]}" for key in ("starter_intro", "starter_run", f"origin_{kind}")]
    lines += ["format_version = 1", f'name = "{phrases[f"title_{kind}"]}"', f'language = "{language}"', ""]
    table, explained = "", set()
    example = "\n".join((folder / f"{each}.toml").read_text(encoding="utf-8") for each in (name, "common"))
    for line in example.split("\n"):
        heading, setting = re.match(r"(?:# )?\[+([\w.]+)", line), re.match(r"(?:# )?(\w+) =", line)
        table, key = heading[1] if heading else table, setting[1] if setting else ""
        if line and (table, key) not in explained:
            explained.add((table, key))
            line = f"{line:<{_COMMENT_COLUMN - 2}}  # {meaning(table, key, language)}"
        lines.append(line)
    return "\n".join(lines)


def meaning(table: str, key: str, language: Language) -> str:
    """Explain a key of a table or, with no key, the table."""
    meanings, last = catalogue(language)["seepage_settings"], table.rpartition(".")[2]
    return meanings.get(f"{last}_{key}") or meanings[key] if key else meanings[f"table_{last}"]
