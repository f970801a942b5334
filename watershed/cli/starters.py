"""What the commands that read a design file, or write one with --starter, share."""

from pathlib import Path

import typer

from watershed.cli import console
from watershed.cli.language import say
from watershed.errors import InputError


def require_design_file(path: Path, starter_option: str) -> None:
    if not path.exists():
        raise InputError("{path}: no such file. Check its name, or add {option} to write an example there.").format(
            path=path, option=starter_option
        )


def write_starter(command: str, path: Path, text: str, out: Path | None, as_json: bool) -> None:
    from watershed.outputs.init.project_file import write_new

    if out:
        raise InputError("--starter only writes the design file. Leave out --out, and run again once it is edited.")
    if path.exists():
        raise InputError("{path} exists, and is never replaced. Give the starter another name.").format(path=path)
    write_new({path: text})
    names = {"path": path, "command": command}
    wrote = say('Wrote {path}. Put in your own numbers, then run: watershed {command} "{path}" --out results', **names)
    console.print_json({"files": [str(path)]}) if as_json else typer.echo(wrote)
