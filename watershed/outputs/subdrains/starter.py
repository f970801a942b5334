"""A commented design file to begin from."""

from watershed.locale import Language
from watershed.outputs.init.project_file import toml_templates


def starter_text(command: str, language: Language) -> str:
    templates = toml_templates(__package__, "starters", language)
    return "\n".join(templates.get_template(f"{name}.toml.jinja").render() for name in (command, "envelope"))
