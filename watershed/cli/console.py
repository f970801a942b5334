"""What the terminal shows: progress on stderr, results on stdout."""

import io
import json
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from watershed.cli.language import other_language_notes, say, terminal_language
from watershed.core.progress import COMPILING, Progress
from watershed.findings import shortened
from watershed.locale import Message, catalogue, number, phrase
from watershed.locale.numbers import MINUS, NOTHING, THIN_SPACE
from watershed.outputs.verdict import verdict_of

Summary = Mapping[str, Any]
_COLOURS = {"error": "red", "warning": "yellow", "info": "dim"}
_ASCII = str.maketrans({THIN_SPACE: " ", MINUS: "-", NOTHING: "-"})
MOST_ROWS = 40
EXIT_REFUSED, EXIT_INFEASIBLE = 2, 3


def fit_streams_to_code_page() -> None:
    """Write the signs of numbers as ASCII on a legacy code page, and escape any other letter that it lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a letter must not end a finished run
            if not stream.encoding.lower().startswith("utf"):
                vars(stream)["write"] = lambda text, write=stream.write: write(text.translate(_ASCII))


def _console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


@contextmanager
def progress_bars() -> Iterator[Progress]:
    from rich.progress import BarColumn, SpinnerColumn, TaskID, TextColumn, TimeElapsedColumn
    from rich.progress import Progress as Bars

    console = _console(stderr=True)
    columns = (SpinnerColumn("line"), TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn())
    tasks: dict[str, TaskID] = {}
    with Bars(
        *columns, console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal
    ) as bars:

        def report(stage: str, done_share: float) -> None:
            if stage == COMPILING:
                console.print(
                    say("First run: compiling the terrain and design routines. This takes up to half a minute, once.")
                )
                return
            if stage not in tasks:
                tasks[stage] = bars.add_task(say(stage), total=1)
                if not console.is_terminal:
                    console.print(f"{say(stage)}...")
            bars.update(tasks[stage], completed=done_share)

        yield report


def print_json(result: Summary) -> None:
    """Print one JSON object. It is all ASCII, so that it survives any code page."""
    sys.stdout.write(json.dumps(result, indent=2, allow_nan=False) + "\n")


def keyword(value: str) -> str:
    """Word a status, a severity or a kind of structure."""
    return say(phrase("keywords", value)) if value in catalogue("en")["keywords"] else value


def counted(counts: Mapping[str, int]) -> str:
    """List how many there are of each status or kind, leaving out those with none."""
    return ", ".join(say("{count:,} {kind}", count=n, kind=keyword(kind)) for kind, n in counts.items() if n)


def _cell(key: str, value: Any, style: str) -> str:
    if value is not None and style in ("", "s"):
        return keyword(value) if key == "status" else str(value)
    return number(value, style)


def print_rows(rows: Sequence[Summary], columns: Mapping[str, tuple[str, str]], most: int = MOST_ROWS) -> None:
    """Print a table. `columns` gives each key its heading and its format: "" for text, "s" for text set right."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for heading, style in columns.values():
        table.add_column(heading, justify="right" if style else "left", overflow="fold")
    for row in rows[:most]:
        table.add_row(*(Text(_cell(key, row[key], style)) for key, (_, style) in columns.items()))
    _console().print(table)
    if len(rows) > most:
        _console().print(say("... and {count:,} more.", count=len(rows) - most))


def print_pairs(pairs: Mapping[str, str]) -> None:
    table = Table.grid(padding=(0, 2))
    table.add_column(style="bold", overflow="fold")
    for name, value in pairs.items():
        table.add_row(Text(name), Text(value))
    _console().print(table)


def print_help(usage: str, description: str, panels: Mapping[str, Mapping[str, str]]) -> None:
    """Print a command's help: under each heading, names beside what they mean."""
    _console().print(f"{usage}\n\n{description}")
    width = max(len(name) for rows in panels.values() for name in rows)
    for title, rows in panels.items():
        if rows:
            _console().print(f"\n{title}", style="bold yellow")
            print_pairs({f"  {name:{width}}": text for name, text in rows.items()})


def print_verdict(summary: Summary) -> None:
    verdict = verdict_of(summary, terminal_language())
    colour = {"fails": "red", "incomplete": "yellow"}.get(verdict["level"], "")
    _console().print(Text.assemble("\n", (verdict["headline"], f"bold {colour}"), f" {verdict['left_out']}".rstrip()))


def print_findings(findings: Sequence[Summary], out: Path | None) -> None:
    """Print the first finding of each kind with its lists shortened, where the rest is, and where the results are."""

    def with_more(names: str, count: int) -> str:
        return say("{names} and {count:,} more", names=names, count=count)

    kinds: dict[str, list[Summary]] = {}
    for finding in findings:
        kinds.setdefault(finding["code"], []).append(finding)
    table = Table.grid(padding=(0, 2))
    table.add_column(no_wrap=True)
    table.add_column(overflow="fold")
    is_cut = len(kinds) < len(findings)
    for first, *others in kinds.values():
        message = shortened(first["message"], first["features"], with_more)
        is_cut |= message != first["message"]
        text = f"{first['reach_id']}: {message}" if first["reach_id"] else message
        if first["x"] is not None and not first["reach_id"]:
            text += " " + say("[at {x:.0f}, {y:.0f}]", x=first["x"], y=first["y"])
        more = " " + say("(and {count:,} more like it)", count=len(others)) if others else ""
        table.add_row(Text(keyword(first["severity"]), _COLOURS[first["severity"]]), Text(text + more))
    if kinds:
        _console().print("\n" + say("Findings"), style="bold")
        _console().print(table)
    if is_cut and out and (out / "summary.json").exists():
        typer.echo(say("Every finding, with its whole list, is in {file}", file=out / "summary.json"))
    elif is_cut:
        typer.echo(say("For every finding, with its whole list, add --json."))
    if out:
        typer.echo("\n" + say("Results are in {folder}", folder=out))


def present(
    summary: Summary,
    print_results: Callable[[Summary], None],
    as_json: bool,
    out: Path | None = None,
    *pages: str,
    as_shown: Callable[[Summary], Summary] = dict,
) -> None:
    """End a command: print its JSON, or else its results, its findings (`as_shown`) and the `pages` to open."""
    if as_json:
        print_json(summary)
    else:
        print_results(summary)
        if "verdict" in summary:
            print_verdict(summary)
        print_findings(list(map(as_shown, summary["findings"])), out)
        if pages and out:
            links = [out / page for page in pages]
            either = Message("{one} or {other}").format(one=links[0], other=links[-1]) if links[1:] else links[0]
            typer.echo(say("Open {page} in a browser.", page=either))
        elif pages:
            typer.echo(say("For the report, add --out DIR."))
    for note in other_language_notes():
        typer.echo(note, err=True)


def exit_if(has_failed: bool) -> None:
    if has_failed:
        raise typer.Exit(EXIT_INFEASIBLE)


def has_error(summary: Summary) -> bool:
    return any(finding["severity"] == "error" for finding in summary["findings"])
