"""`watershed calc`: one command for each method, built from the method's signature."""

import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from watershed.cli import console
from watershed.errors import InputError, suggest
from watershed.findings import Findings
from watershed.methods import GROUPS, METHODS
from watershed.methods.method import Method, Parameter

_TABLE_HELP = "A CSV with a column for each list, headed as its option: {}."


def run(arguments: list[str]) -> None:
    if not arguments or arguments[0] in ("--help", "-h", "--json"):
        _list_methods(as_json="--json" in arguments)
        return
    name, *options = arguments
    if name not in METHODS:
        raise InputError('There is no method "{name}". {cure} `watershed calc` lists them all.').format(
            name=name, cure=suggest(name, METHODS)
        )
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    settings = {"help_option_names": ["--help", "-h"]}
    app.command(help=METHODS[name].description.replace("`", ""), context_settings=settings)(_command(METHODS[name]))
    app(options, prog_name=f"watershed calc {name}")


def _list_methods(as_json: bool) -> None:
    if as_json:
        summaries = {name: method.summary for name, method in METHODS.items()}
        console.print_json({"methods": summaries, "groups": {title: list(group) for title, group in GROUPS.items()}})
        return
    width = max(map(len, METHODS))
    for title, group in GROUPS.items():
        typer.echo(title)
        # Only up to a colon, so that the list stays short.
        briefs = {name: method.summary.split(": ")[0].rstrip(".") for name, method in group.items()}
        console.print_pairs({f"  {name:{width}}": brief for name, brief in briefs.items()})
        typer.echo()
    typer.echo("Run `watershed calc METHOD --help` for a method's options, limits and source.")


def _command(method: Method) -> Callable[..., None]:
    parameters = method.parameters
    lists = [each for each in parameters if each.is_list]

    def command(as_json: bool, table: Path | None = None, **options: Any) -> None:
        given = {name: value for name, value in options.items() if value not in (None, [])}
        given |= {each.name: _numbers(each, given[each.name]) for each in lists if each.name in given}
        columns = _columns(table, lists) if table else {}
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
        (console.print_json if as_json else _print_result)(method.run(**given, **columns))

    extras = [_keyword("as_json", bool, False, typer.Option("--json", help="Print one JSON object."))]
    if lists:
        hint = _TABLE_HELP.format(", ".join(each.name for each in lists))
        extras.insert(0, _keyword("table", Path | None, None, typer.Option(metavar="FILE", help=hint)))
    signature = inspect.Signature([*map(_option, parameters), *extras])
    command.__signature__ = signature  # type: ignore[attr-defined]
    command.__annotations__ = {name: parameter.annotation for name, parameter in signature.parameters.items()}
    return command


def _keyword(name: str, kind: Any, default: Any, option: Any) -> inspect.Parameter:
    annotation: Any = Annotated[kind, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def _option(parameter: Parameter) -> inspect.Parameter:
    if parameter.is_list:
        hint = 'Values in quotes, as "1 2.5 4"; or repeat the option.' + " Required." * parameter.is_required
        return _keyword(parameter.name, list[str] | None, None, typer.Option(metavar="LIST", help=hint))
    option = typer.Option(help=f"One of {', '.join(parameter.choices)}." if parameter.choices else None)
    default = inspect.Parameter.empty if parameter.is_required else parameter.default
    return _keyword(parameter.name, parameter.kind, default, option)


def _numbers(parameter: Parameter, texts: list[str]) -> list[float]:
    """A comma is refused, since it may be a decimal mark."""
    try:
        return [float(word) for text in texts for word in text.split()]
    except ValueError:
        raise InputError(
            '{option} is "{texts}". Write numbers with a point for decimals and spaces between them, as "1 2.5 4".'
        ).format(option=parameter.option, texts=" ".join(texts)) from None


def _columns(path: Path, lists: list[Parameter]) -> dict[str, list[float]]:
    from watershed.inputs.tables import read_table

    names = [each.name for each in lists]
    required = [each.name for each in lists if each.is_required] or names
    rows = read_table(path, dict.fromkeys(names, ()), required, Findings())
    filled = [name for name in names if any(row.text(name) for row in rows)]
    return {name: [row.number(name, -1e12, 1e12) for row in rows] for name in filled}


def _print_result(result: Mapping[str, Any]) -> None:
    """Series first, so that the answer is still on the screen after a long one."""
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
