"""`watershed calc`: one command for each method, built from the method's signature."""

import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from watershed.cli import console
from watershed.cli.commands import Commands
from watershed.cli.language import say, terminal_language
from watershed.errors import InputError, suggest
from watershed.findings import Findings, finding_record
from watershed.locale import Message, listed
from watershed.methods import GROUPS, METHODS
from watershed.methods.method import Method
from watershed.methods.parameter import Parameter


def run(arguments: list[str]) -> None:
    if not arguments or arguments[0] in ("--help", "-h", "--json"):
        _list_methods(as_json="--json" in arguments)
        return
    name, *options = arguments
    if name not in METHODS:
        raise InputError('There is no method "{name}". {cure} `watershed calc` lists them all.').format(
            name=name, cure=suggest(name, METHODS)
        )
    app = Commands()
    app.command(help=_plain(METHODS[name].description))(_command(METHODS[name]))
    app(options, prog_name=f"watershed calc {name}")


def _plain(text: Message) -> str:
    return say(text).replace("`", "")


def _list_methods(as_json: bool) -> None:
    summaries = {name: _plain(method.paragraphs[0]) for name, method in METHODS.items()}
    if as_json:
        console.print_json({"methods": summaries, "groups": {title: list(group) for title, group in GROUPS.items()}})
        return
    width = max(map(len, METHODS))
    for title, group in GROUPS.items():
        typer.echo(say(title))
        # Only up to a colon, so that the list stays short.
        console.print_pairs({f"  {name:{width}}": summaries[name].split(": ")[0].rstrip(".") for name in group})
        typer.echo()
    typer.echo(say("Run `watershed calc METHOD --help` for a method's options, limits and source."))


def _command(method: Method) -> Callable[..., None]:
    parameters = method.parameters
    lists = [each for each in parameters if each.is_list]

    def command(as_json: bool, table: Path | None = None, **options: Any) -> None:
        given = {name: value for name, value in options.items() if value not in (None, [])}
        given |= {each.name: _numbers(each, given[each.name]) for each in lists if each.name in given}
        findings = Findings(terminal_language())
        columns = _columns(table, lists, findings) if table else {}
        for each in parameters:
            if each.name in given and each.name in columns:
                raise InputError("{option} is given, and is a column of the table too. Keep one.").format(
                    option=each.option
                )
            if each.is_required and each.name not in given | columns:
                raise InputError("{option} is missing. Give its values, or --table with a column {name}.").format(
                    option=each.option, name=each.name
                )
            if each.choices and given.get(each.name, each.choices[0]) not in each.choices:
                raise InputError('{name} is "{given}". Use one of: {choices}.').format(
                    name=each.name, given=given[each.name], choices=", ".join(each.choices)
                )
        result = method.run(**given, **columns)
        result["findings"] = [
            each | {"message": say(each["message"]), "features": list(map(say, each["features"]))}
            for each in result["findings"]
        ]
        result["findings"] += map(finding_record, findings.worst_first())
        (console.print_json if as_json else _print_result)(result)

    extras = [_keyword("as_json", bool, False, typer.Option("--json", help=say("Print one JSON object.")))]
    if lists:
        names = ", ".join(each.name for each in lists)
        hint = say("A CSV with a column for each list, headed as its option: {names}.", names=names)
        extras.insert(0, _keyword("table", Path | None, None, typer.Option(help=hint)))
    signature = inspect.Signature([*map(_option, parameters), *extras])
    command.__signature__ = signature  # type: ignore[attr-defined]
    command.__annotations__ = {name: parameter.annotation for name, parameter in signature.parameters.items()}
    return command


def _keyword(name: str, kind: Any, default: Any, option: Any) -> inspect.Parameter:
    annotation: Any = Annotated[kind, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def _option(parameter: Parameter) -> inspect.Parameter:
    hint = say(parameter.description)
    if parameter.is_list:
        hint += " " + say('Values in quotes, as "1 2.5 4"; or repeat the option.')
        if parameter.is_required:
            hint += " " + say("[required]")
        elif parameter.default:
            hint += " " + say("[default: {value}]", value=listed(parameter.default, " "))
        return _keyword(parameter.name, list[str] | None, None, typer.Option(metavar=Message("LIST"), help=hint))
    if parameter.choices:
        hint += " " + say("One of {choices}.", choices=listed(parameter.choices))
    default = inspect.Parameter.empty if parameter.is_required else parameter.default
    return _keyword(parameter.name, parameter.kind, default, typer.Option(help=hint))


def _numbers(parameter: Parameter, texts: list[str]) -> list[float]:
    """Read the numbers of a list. A comma is refused, since it may be a decimal mark."""
    try:
        return [float(word) for text in texts for word in text.split()]
    except ValueError:
        raise InputError(
            '{option} is "{texts}". Write numbers with a point for decimals and spaces between them, as "1 2.5 4".'
        ).format(option=parameter.option, texts=" ".join(texts)) from None


def _columns(path: Path, lists: list[Parameter], findings: Findings) -> dict[str, list[float]]:
    from watershed.inputs.tables import read_table

    names = [each.name for each in lists]
    required = [each.name for each in lists if each.is_required] or names
    rows = read_table(path, dict.fromkeys(names, ()), required, findings)
    filled = [name for name in names if any(row.text(name) for row in rows)]
    return {name: [row.number(name, -1e12, 1e12) for row in rows] for name in filled}


def _print_result(result: Mapping[str, Any]) -> None:
    """Print a result: series first, so that the answer is still on the screen after a long one."""
    series: dict[int, dict[str, tuple[float, ...]]] = {}
    for name, values in result.items():
        if isinstance(values, tuple):
            series.setdefault(len(values), {})[name] = values
    for count, columns in series.items():
        rows = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
        console.print_rows(rows, {name: (name, ".6g") for name in columns}, most=count)
    single = {name: value for name, value in result.items() if not isinstance(value, tuple | list | None)}
    console.print_pairs({name: f"{v:.6g}" if isinstance(v, float) else str(v) for name, v in single.items()})
    console.print_findings(result["findings"], None)
