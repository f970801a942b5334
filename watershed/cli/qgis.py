"""`watershed qgis`."""

from pathlib import Path
from typing import Annotated

import typer

from watershed.cli import console, options
from watershed.cli.commands import Commands
from watershed.cli.language import say
from watershed.cli.options import option

commands = Commands(help="Install the QGIS plugin, or build its zip.")


@commands.command()
def install(
    profile: Annotated[str | None, option("NAME|DIR", "A profile other than the usual one.")] = None,
    as_json: options.Json = False,
) -> None:
    """Put the plugin in your QGIS profile, switched on and pointed at this engine."""
    from watershed.qgis_bridge import profiles

    found = profiles.find_profiles(profile)
    for each in found:
        profiles.install(each)
    if as_json:
        console.print_json({"profiles": list(map(str, found))})
    else:
        typer.echo("\n".join(say("Installed in {profile}", profile=each) for each in found))
        typer.echo(say("Restart QGIS, and choose Plugins > Watershed > Drainage planner."))


@commands.command()
def package(
    out: Annotated[Path, typer.Option(help="The zip to write.")] = Path("watershed_planner.zip"),
    email: Annotated[str | None, typer.Option(help="The publisher's, for the official plugin repository.")] = None,
    repository: Annotated[str | None, option("URL", "Where the source is published.")] = None,
    tracker: Annotated[str | None, option("URL", "Where faults are reported.")] = None,
    as_json: options.Json = False,
) -> None:
    """Build the plugin's zip, with the engine inside, for Plugins > Install from ZIP."""
    from watershed.qgis_bridge.package import write_zip

    contact = {"email": email, "repository": repository, "tracker": tracker}
    write_zip(
        out, {key: " ".join(value.split()) for key, value in (contact | {"homepage": repository}).items() if value}
    )
    lacking = [f"--{key}" for key, value in contact.items() if not value]
    if as_json:
        console.print_json({"zip": str(out), "lacking_for_upload": lacking})
    else:
        typer.echo(say("Wrote {file}. In QGIS: Plugins > Manage and Install Plugins > Install from ZIP.", file=out))
        if lacking:
            typer.echo(say("To upload it to the official repository, also give {flags}.", flags=", ".join(lacking)))
