"""`watershed rain`."""

from pathlib import Path
from typing import Annotated

import typer

from watershed.cli import console, options
from watershed.cli.commands import Commands
from watershed.cli.language import say, terminal_language
from watershed.cli.options import option
from watershed.locale import number

commands = Commands()
_API_NAMES = {"file": "station", "return_period": "return_period_years", "exclude_year": "exclude_years"}


@commands.command()
def rain(
    context: typer.Context,
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="From the SMN, GHCN-Daily or IDEAM, or your own CSV or workbook.")
    ],
    return_period: Annotated[float, option("YEARS", "2 for pasture, 5 for crops, 10 for high-value crops.")] = 5,
    unit: Annotated[str | None, option("mm|in|m3s", "For a file that does not say; m3s for gauged flows.")] = None,
    station_id: Annotated[str | None, option("ID", "The station, column or sheet, in a file of several.")] = None,
    season: Annotated[str | None, option("MONTHS", 'Only the crop\'s months, as jun-oct or "15 nov-31 mar".')] = None,
    exclude_year: Annotated[list[int] | None, option("YEAR", "Leave a year out. May be repeated.")] = None,
    allow_short_record: Annotated[
        bool, typer.Option("--allow-short-record", help="Go on with fewer than 10 usable years.")
    ] = False,
    distribution: Annotated[str | None, option("NAME", "gumbel, or nash, lebediev, gev or log-pearson3.")] = None,
    flood_origin: Annotated[str | None, option("NAME", "For Lebediev: storm, or cyclone or snowmelt.")] = None,
    factor_24h: Annotated[float | None, option("NUMBER", "From one day as read to 24 hours; 1.13.")] = None,
    factor_48h: Annotated[float | None, option("NUMBER", "From two days as read to 48 hours; 1.04.")] = None,
    fill_from: Annotated[Path | None, option("FILE", "A neighbour from which to estimate missing years.")] = None,
    fill_id: Annotated[str | None, option("ID", "The neighbour, in that file or in FILE.")] = None,
    fill_curve: Annotated[str | None, option("NAME", "linear, or exponential, logarithmic or power.")] = None,
    fill_min_r_squared: Annotated[float | None, option("NUMBER", "The weakest relation that may fill; 0.5.")] = None,
    duration_table: Annotated[Path | None, option("FILE", "Your depths by return period and duration.")] = None,
    out: Annotated[Path | None, option("DIR", "Write rain.html, maxima.csv and summary.json here.")] = None,
    as_json: options.Json = False,
) -> None:
    """Design rain, or flow, from a gauge's record: annual maxima, frequency, and depths of other durations."""
    from watershed.api.rain import analyse_rain

    keywords = {_API_NAMES.get(key, key): value for key, value in context.params.items() if key != "as_json"}
    summary = analyse_rain(**keywords, language=terminal_language())
    console.present(summary, _print_rain, as_json, out, "rain.html")


def _print_rain(summary: console.Summary) -> None:
    station, is_flow = summary["station"], "flow_m3s" in summary
    suffix, unit, value = ("m3s", "m3/s", "flow_m3s") if is_flow else ("mm", "mm", "depth_mm")
    pairs = {
        say("Gauge"): " ".join(filter(None, (station["id"], station["name"]))) or station["file"],
        say("Data read"): say(
            "{column}, in {unit}", column=station["column"] or say("values"), unit=station["file_unit"]
        ),
        say("Years"): say("{used} used, of {first_year} to {last_year}", used=summary["years_used"], **station),
        say("Largest"): f"{number(station[f'largest_{suffix}'], 'g')} {unit} ({station['largest_date']})",
        say("Return period"): say("{return_period_years:g} years, by {distribution}", **summary),
    }
    if is_flow:
        pairs[say("Flow")] = f"{number(summary['flow_m3s'], 2)} m3/s"
        if summary["design_flow_m3s"]:
            pairs[say("Design flow")] = say("{design_flow_m3s:.2f} m3/s, the top of the interval", **summary)
    else:
        as_read = ((days, summary[f"depth_{days}day_mm"]) for days in range(1, 6))
        pairs[say("As read, mm")] = ", ".join(
            f"{days} d {number(depth_mm, 1)}" for days, depth_mm in as_read if depth_mm
        )
        for hours in (24, 48):
            pairs[say("{hours} hours", hours=hours)] = f"{number(summary[f'depth_{hours}h_mm'], 1)} mm"
    console.print_pairs(pairs)
    style = ".2f" if is_flow else ".1f"
    columns = {
        "distribution": (say("Distribution"), ""),
        **({} if is_flow else {"days": (say("Days"), "d")}),
        value: (say("Flow\nm3/s") if is_flow else say("As read\nmm"), style),
        f"half_width_{suffix}": (say("Interval\n+/-"), style),
        f"standard_error_{suffix}": (say("Error\nof fit"), style),
    }
    console.print_rows([fit for fit in summary["fits"] if fit["days"] <= 2], columns)
