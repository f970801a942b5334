"""`watershed rain`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from watershed.cli.options import Json

commands = typer.Typer()


def _option(metavar: str, text: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar=metavar, help=text)


@commands.command()
def rain(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="From the SMN, GHCN-Daily or IDEAM, or your own CSV or workbook.")
    ],
    return_period: Annotated[float, _option("YEARS", "2 for pasture, 5 for crops, 10 for high-value crops.")] = 5,
    unit: Annotated[str | None, _option("mm|in|m3s", "For a file that does not say; m3s for gauged flows.")] = None,
    station_id: Annotated[str | None, _option("ID", "The station, column or sheet, in a file of several.")] = None,
    season: Annotated[str | None, _option("MONTHS", 'Only the crop\'s months, as jun-oct or "15 nov-31 mar".')] = None,
    exclude_year: Annotated[list[int] | None, _option("YEAR", "Leave a year out. May be repeated.")] = None,
    allow_short_record: Annotated[
        bool, typer.Option("--allow-short-record", help="Go on with fewer than 10 usable years.")
    ] = False,
    distribution: Annotated[str | None, _option("NAME", "gumbel, or nash, lebediev, gev or log-pearson3.")] = None,
    flood_origin: Annotated[str | None, _option("NAME", "For Lebediev: storm, or cyclone or snowmelt.")] = None,
    factor_24h: Annotated[float | None, _option("NUMBER", "From one day as read to 24 hours; 1.13.")] = None,
    factor_48h: Annotated[float | None, _option("NUMBER", "From two days as read to 48 hours; 1.04.")] = None,
    fill_from: Annotated[Path | None, _option("FILE", "A neighbour from which to estimate missing years.")] = None,
    fill_id: Annotated[str | None, _option("ID", "The neighbour, in that file or in FILE.")] = None,
    fill_curve: Annotated[str | None, _option("NAME", "linear, or exponential, logarithmic or power.")] = None,
    fill_min_r_squared: Annotated[float | None, _option("NUMBER", "The weakest relation that may fill; 0.5.")] = None,
    duration_table: Annotated[Path | None, _option("FILE", "Your depths by return period and duration.")] = None,
    out: Annotated[Path | None, _option("DIR", "Write rain.html, maxima.csv and summary.json here.")] = None,
    language: Annotated[str, _option("en|es", "Language of the page and findings.")] = "en",
    as_json: Json = False,
) -> None:
    """Design rain, or flow, from a gauge's record: annual maxima, frequency, and depths of other durations."""
    from watershed.api.rain import analyse_rain
    from watershed.cli import console

    names: dict[str, Any] = {
        "unit": unit,
        "distribution": distribution,
        "flood_origin": flood_origin,
        "fill_curve": fill_curve,
        "language": language,
    }
    summary = analyse_rain(
        file,
        out,
        return_period_years=return_period,
        station_id=station_id,
        season=season,
        exclude_years=exclude_year,
        allow_short_record=allow_short_record,
        factor_24h=factor_24h,
        factor_48h=factor_48h,
        fill_from=fill_from,
        fill_id=fill_id,
        fill_min_r_squared=fill_min_r_squared,
        duration_table=duration_table,
        **names,
    )
    console.print_json(summary) if as_json else _print_rain(summary, out)


def _print_rain(summary: Mapping[str, Any], out: Path | None) -> None:
    from watershed.cli import console

    station, is_flow = summary["station"], "flow_m3s" in summary
    suffix, unit, value = ("m3s", "m3/s", "flow_m3s") if is_flow else ("mm", "mm", "depth_mm")
    pairs = {
        "Station": " ".join(filter(None, (station["id"], station["name"]))) or station["file"],
        "Read": f"{station['column'] or 'values'}, in {station['file_unit']}",
        "Years": f"{summary['years_used']} used, of {station['first_year']} to {station['last_year']}",
        "Largest": f"{station[f'largest_{suffix}']:g} {unit} ({station['largest_date']})",
        "Return period": f"{summary['return_period_years']:g} years, by {summary['distribution']}",
    }
    if is_flow:
        pairs["Flow"] = f"{summary['flow_m3s']:.2f} m3/s"
        if summary["design_flow_m3s"]:
            pairs["Design flow"] = f"{summary['design_flow_m3s']:.2f} m3/s, the top of the interval"
    else:
        as_read = ((days, summary[f"depth_{days}day_mm"]) for days in range(1, 6))
        pairs["As read, mm"] = ", ".join(f"{days} d {depth_mm:.1f}" for days, depth_mm in as_read if depth_mm)
        pairs["24 hours"], pairs["48 hours"] = (f"{summary[f'depth_{hours}h_mm']:.1f} mm" for hours in (24, 48))
    console.print_pairs(pairs)
    style = ".2f" if is_flow else ".1f"
    columns = {
        "distribution": ("Distribution", ""),
        **({} if is_flow else {"days": ("Days", "d")}),
        value: (f"{'Flow' if is_flow else 'As read'}\n{unit}", style),
        f"half_width_{suffix}": ("Interval\n+/-", style),
        f"standard_error_{suffix}": ("Error\nof fit", style),
    }
    console.print_rows([fit for fit in summary["fits"] if fit["days"] <= 2], columns)
    console.print_findings(summary["findings"], out)
    typer.echo(f"Open {out / 'rain.html'} in a browser." if out else "For the tables and plots, add --out DIR.")
