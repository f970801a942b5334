"""A Typer app whose help and usage errors come from the catalogue.

Typer's own words cannot be translated, and they differ between its releases. So Typer parses, and this module speaks.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args, get_type_hints

import typer
from typer.core import TyperCommand, TyperGroup

from watershed.cli import console
from watershed.cli.language import say
from watershed.errors import InputError, suggest
from watershed.locale import Message, languages

# Later releases of Typer hold a private copy of Click, so its classes cannot be imported.
_UsageError: Any = typer.BadParameter.__base__
_Function = TypeVar("_Function", bound=Callable[..., Any])
_PLACEHOLDERS = {float: Message("NUMBER"), int: Message("INTEGER"), Path: Message("FILE"), str: Message("TEXT")}
PLACEHOLDER_WORD = re.compile(r"\b(?!III|EPSG)[A-Z]{3,}\b")  # in a metavar; the rest is typed as it stands


@cache
def _language_option() -> Any:
    """Build --language, which every command takes and `terminal_language` reads."""
    option = typer.Option(metavar="|".join(languages()), expose_value=False, help="The language to speak and write in.")

    def holder(language: Annotated[str | None, option] = None) -> None: ...

    (app := typer.Typer(add_completion=False)).command()(holder)
    return typer.main.get_command(app).params[0]


def _types_in(annotation: object) -> Iterator[object]:
    yield annotation
    for part in get_args(annotation):
        yield from _types_in(part)


def _placeholder(command: Any, parameter: Any) -> str:
    """Name a parameter's value, as FILE: by its metavar, or else by its type."""
    if getattr(parameter, "is_flag", False):
        return ""
    return PLACEHOLDER_WORD.sub(
        lambda word: say(word[0]), parameter.metavar or _PLACEHOLDERS[_value_type(command, parameter)]
    )


def _value_type(command: Any, parameter: Any) -> type:
    types = list(_types_in(get_type_hints(command.callback).get(parameter.name)))
    return next((each for each in _PLACEHOLDERS if each in types), str)


def _is_option(parameter: Any) -> bool:
    return bool(parameter.param_type_name == "option")


def _help_panels(command: Any) -> dict[str, dict[str, str]]:
    """Describe each argument, option and subcommand, under its heading."""
    panels: dict[str, dict[str, str]] = {say("Arguments"): {}, say("Options"): {}}
    for each in command.params:
        name, text, title = _placeholder(command, each), say(each.help or ""), say("Arguments")
        if _is_option(each):
            name, title = f"{' / '.join(each.opts + each.secondary_opts)} {name}", say("Options")
        if each.required:
            text += " " + say("[required]")
        elif type(each.default) is not bool and isinstance(each.default, tuple(_PLACEHOLDERS)) and each.default != "":
            text += " " + say("[default: {value}]", value=each.default)
        panels.setdefault(say(each.rich_help_panel) if each.rich_help_panel else title, {})[name] = text.strip()
    panels[say("Options")]["--help, -h"] = say("Show this help, and stop.")
    subcommands = getattr(command, "commands", {})
    return panels | {say("Commands"): {name: say(each.help) for name, each in subcommands.items()}}


def _usage_mistake(command: Any, context: Any, words: list[str], error: Any) -> str:
    """Say what is wrong with a command line, from the kind of Click's error and not from its English."""
    options = {name: each for each in command.get_params(context) for name in each.opts + each.secondary_opts}
    if name := getattr(error, "option_name", None):
        if name not in options:
            cure = suggest(name, [each for each in options if each.startswith("-")])
            return Message("No such option: {name}. {cure}").format(name=name, cure=cure)
        if options[name].is_flag:
            return Message("{name} takes no value.").format(name=name)
        return Message("{name} needs a value.").format(name=name)
    values, extra, _ = command.make_parser(context).parse_args(words)
    if not (parameter := getattr(error, "param", None)):
        return Message("Too many arguments: {words}. Put quotes round a name with spaces.").format(
            words=" ".join(extra)
        )
    name = parameter.opts[0] if _is_option(parameter) else _placeholder(command, parameter)
    if type(error).__name__ == "MissingParameter":
        if _is_option(parameter):
            return Message("Missing option {name}.").format(name=name)
        return Message("Missing argument {name}.").format(name=name)
    cures = {
        float: Message("Write a number, with a point for decimals."),
        int: Message("Write a whole number."),
        Path: Message("Check that the file can be read."),
    }
    value = values[parameter.name]
    return Message('Invalid value for {name}: "{value}". {cure}').format(
        name=name,
        value=value if isinstance(value, str) else " ".join(value),
        cure=cures.get(_value_type(command, parameter), ""),
    )


def _refusal(mistake: str, context: Any) -> InputError:
    return InputError("{mistake}\nFor help, run: {command} --help").format(
        mistake=mistake, command=context.command_path
    )


class _Translated:
    """What a command and a group share."""

    def __init__(self: Any, *args: Any, **settings: Any) -> None:
        super().__init__(*args, **settings)
        self.params.append(_language_option())
        self.context_settings.setdefault("help_option_names", ["--help", "-h"])

    def format_help(self: Any, ctx: Any, formatter: Any) -> None:
        operands = [_placeholder(self, each) for each in self.params if not _is_option(each)]
        usage = [ctx.command_path, say("[OPTIONS]"), *operands, *[say("COMMAND")] * isinstance(self, TyperGroup)]
        description = "\n\n".join(" ".join(part.split()) for part in say(self.help or "").split("\n\n"))
        console.print_help(say("Usage: {usage}", usage=" ".join(usage)), description, _help_panels(self))

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            return list(super().parse_args(ctx, list(args)))  # type: ignore[misc]
        except _UsageError as error:
            raise _refusal(_usage_mistake(self, ctx, args, error), ctx) from None


class _Command(_Translated, TyperCommand):
    pass


class _Group(_Translated, TyperGroup):
    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        if args[0] not in self.commands:
            cure = suggest(args[0], self.commands)
            raise _refusal(Message('No such command "{name}". {cure}').format(name=args[0], cure=cure), ctx)
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        super().invoke(ctx)
        if not ctx.invoked_subcommand:
            ctx.get_help()
            raise typer.Exit(console.EXIT_REFUSED)


class Commands(typer.Typer):
    """Use in place of `typer.Typer`. Help texts, docstrings and metavars are looked up as English templates."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(
            cls=_Group, invoke_without_command=True, add_completion=False, pretty_exceptions_enable=False, **settings
        )

    def command(self, *args: Any, **settings: Any) -> Callable[[_Function], _Function]:
        return super().command(*args, cls=_Command, **settings)
