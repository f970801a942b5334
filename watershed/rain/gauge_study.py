"""From a gauge's file to its annual maxima and their curves, with all that is doubtful about them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from watershed.core.season import Season
from watershed.core.terms import ADVISED_YEARS, LEAST_YEARS, Distribution
from watershed.errors import InputError, name_some
from watershed.findings import Findings
from watershed.hydrology.annual_maxima import DURATIONS_DAYS, Year, wet_months, years_of_series, years_of_table
from watershed.hydrology.distributions import LEAST_FIT_YEARS, Fit, GumbelFit, fit
from watershed.hydrology.frequency import frequency_cautions
from watershed.hydrology.gap_filling import LEAST_COMMON_YEARS, Filling, common_years, filled, relate
from watershed.hydrology.rain_durations import duration_ratio
from watershed.hydrology.suspect_values import Suspect, odd_days, odd_maxima, zero_wet_spells
from watershed.locale import Message, listed, phrase, worded
from watershed.project.rain import Rain
from watershed.rain.records import Gauge

Hours = Literal[24, 48]
_FEWEST_YEARS = 3  # even for a user who insists
_LARGE_QUANTILE = 0.8  # of the annual maxima: about the 5-year storm
_LEAST_PERIOD_YEARS = 1.01
_MOST_SWAYED: Distribution = "log-pearson3"  # by a low year


@dataclass(frozen=True)
class GaugeDepth:
    depth_mm: float
    days: int  # of the maxima that it comes from
    as_read_mm: float
    factor: float


@dataclass(frozen=True)
class GaugeStudy:
    gauge: Gauge
    settings: Rain
    years: tuple[Year, ...]
    suspects: tuple[Suspect, ...]
    fillings: tuple[Filling, ...]

    @property
    def label(self) -> str:
        return self.gauge.record.label

    @property
    def unit(self) -> str:
        return "m³/s" if self.gauge.record.is_flow else "mm"

    @property
    def used(self) -> list[Year]:
        return [year for year in self.years if year.counts]

    @property
    def durations_days(self) -> list[int]:
        return sorted(self.used[0].maxima)

    def maxima(self, days: int) -> list[float]:
        return [year.maxima[days] for year in self.used]

    def fit(self, days: int, distribution: Distribution | None = None) -> Fit:
        try:
            return fit(distribution or self.settings.distribution, self.maxima(days), self.settings.flood_origin)
        except InputError as error:
            raise InputError("{label}: {error}").format(label=self.label, error=error) from None

    def fits(self, days: int) -> dict[Distribution, Fit]:
        """Fit each distribution that the maxima allow: only Gumbel under 8 years, and no log-Pearson III with a 0."""
        found = {}
        for distribution in get_args(Distribution):
            with suppress(InputError):
                found[distribution] = self.fit(days, distribution)
        return found

    def depth(self, hours: Hours, return_period_years: float) -> GaugeDepth:
        """Work out a design depth. A gauge read at a fixed hour splits storms, which the factors make up for."""
        one_day_mm, factor = self.fit(1).quantile(return_period_years), self.settings.factor_24h
        if hours == 48 and 2 not in self.durations_days:
            factor *= duration_ratio(48)
        elif hours == 48:
            two_days_mm = self.fit(2).quantile(return_period_years)
            if two_days_mm * self.settings.factor_48h >= one_day_mm * factor:
                return GaugeDepth(two_days_mm * self.settings.factor_48h, 2, two_days_mm, self.settings.factor_48h)
        return GaugeDepth(one_day_mm * factor, 1, one_day_mm, factor)

    def tell_of(self, hours: Hours, return_period_years: float, findings: Findings) -> None:
        """Report what is doubtful about one design value."""
        count = len(self.used)
        if "beyond_the_record" in frequency_cautions(self.settings.distribution, count, return_period_years):
            findings.add("warning", "gauge_extrapolated", station=self.label, years=return_period_years, count=count)
        if any(year.status == "filled" for year in self.years):
            self._tell_of_filling(self.depth(hours, return_period_years).days, return_period_years, findings)
        if hours == 48 and self.depth(48, return_period_years).days == 1:
            code = "gauge_48h_raised" if 2 in self.durations_days else "gauge_48h_scaled"
            findings.add("info", code, station=self.label)

    def _tell_of_filling(self, days: int, years: float, findings: Findings) -> None:
        measured = [year.maxima[days] for year in self.years if year.status == "used"]
        own, after = (GumbelFit.of(each).quantile(years) for each in (measured, self.maxima(days)))
        findings.add(
            "warning" if after < own else "info",
            "fill_effect",
            station=self.label,
            days=days,
            years=years,
            own=own,
            filled=after,
            unit=self.unit,
        )


def study_gauge(gauge: Gauge, neighbours: Sequence[Gauge], rain: Rain, findings: Findings) -> GaugeStudy:
    years, daily = _years_of(gauge, rain), gauge.record.daily
    suspects = [*gauge.suspects, *odd_maxima(years), *(odd_days(daily, years) if daily else ())]
    if gauge.record.is_flow:
        suspects = [each for each in suspects if each.reason != "repeated"]
    years, fillings = _fill(gauge, neighbours, years, rain, findings)
    suspects.sort(key=lambda each: (each.year, str(each.day)))
    study = GaugeStudy(gauge, rain, tuple(years), tuple(suspects), tuple(fillings))
    _check_length(study, findings)
    study.fit(1)
    _tell_of_gaps(study, findings)
    _tell_of_zeros(study, findings)
    _tell_of_storms_left_out(study, findings)
    _tell_of_totals(study, findings)
    _tell_of_suspects(study, findings)
    _tell_of_low_outliers(study, findings)
    return study


def check_excluded_years(studies: Sequence[GaugeStudy], rain: Rain) -> None:
    if unknown := set(rain.exclude_years) - {year.year for study in studies for year in study.years}:
        raise InputError("The year {least} is to be left out, but the record does not have it. Check the year.").format(
            least=min(unknown)
        )


def _years_of(gauge: Gauge, rain: Rain) -> list[Year]:
    record = gauge.record
    if record.daily:
        season = Season.parse(rain.season) if rain.season else Season()
        return years_of_series(record.daily, season, rain.exclude_years, (1,) if record.is_flow else DURATIONS_DAYS)
    if rain.season:
        raise InputError("{file} holds annual maxima, and a season needs daily values. Leave season out.").format(
            file=record.file_name
        )
    assert record.maxima
    return years_of_table(record.maxima, rain.exclude_years, record.peak_days, record.missing_days)


def _fill(
    gauge: Gauge, neighbours: Sequence[Gauge], own: list[Year], rain: Rain, findings: Findings
) -> tuple[list[Year], list[Filling]]:
    """Fill missing years, from the best-related neighbour first. Every regression is on measured years alone."""
    label, offers = gauge.record.label, []
    for other in neighbours:
        if (other.record.file_name, other.record.id) == (gauge.record.file_name, gauge.record.id):
            if len(rain.station) == 1:
                raise InputError("{label} cannot be filled from itself. Name a neighbouring gauge.").format(label=label)
            continue
        theirs, name = _years_of(other, rain), other.record.label
        if any(year.year < 1000 for year in (*own, *theirs)):  # a bare list, numbered from 1
            raise InputError(
                "The maxima of {label} and {name} cannot be paired without their years. Add the years."
            ).format(label=label, name=name)
        pairs = common_years(own, theirs)
        if other.record.is_flow != gauge.record.is_flow or (pairs and pairs[0][0].maxima.keys() - pairs[0][1].maxima):
            raise InputError(
                "{name} lacks maxima of the kind or durations that {label} has. Fill from another gauge."
            ).format(name=name, label=label)
        if len(pairs) < LEAST_COMMON_YEARS:
            findings.add("warning", "fill_few_years", station=label, neighbour=name, count=len(pairs))
        else:
            offers.append((Filling(name, relate(pairs, rain.fill_curve)), theirs))
    years, fillings = own, []
    for filling, theirs in sorted(offers, key=lambda offer: -offer[0].r_squared):
        if (r2 := filling.r_squared) < (least := rain.fill_min_r_squared):
            findings.add("warning", "fill_weak", station=label, neighbour=filling.neighbour, r2=r2, least=least)
            fillings.append(filling)
            continue
        before, years = {year.year for year in years if year.counts}, filled(years, theirs, filling.regressions)
        added = tuple(year.year for year in years if year.counts and year.year not in before)
        fillings.append(replace(filling, sources=tuple(year for year in theirs if year.year in added)))
        findings.add(
            "warning" if added else "info",
            "years_filled",
            station=label,
            neighbour=filling.neighbour,
            r2=r2,
            count=len(added),
            years=year_spans(added) or "-",
        )
    return years, fillings


def _check_length(study: GaugeStudy, findings: Findings) -> None:
    count, rain, record = len(study.used), study.settings, study.gauge.record
    if count < (_FEWEST_YEARS if rain.allow_short_record else LEAST_YEARS):
        gappy = [year.year for year in study.years if year.status in ("incomplete", "absent")]
        lack = Message("miss more than 10 % of their days") if record.has_days else Message("lack a value")
        reason = (
            Message(" Left out because they {lack}: {year_spans}.").format(lack=lack, year_spans=year_spans(gappy))
            if gappy
            else ""
        )
        if rain.exclude_years:
            reason += Message(" Left out as you asked: {year_spans}.").format(year_spans=year_spans(rain.exclude_years))
        if record.daily and (record.daily.values != 0).all():
            reason += Message(" A day with no row counts as missing, so list dry days as 0.")
        reason += "".join(f" {each.message}" for each in findings.found if each.code in ("fill_weak", "fill_few_years"))
        insist = (
            Message("To go on regardless, give --allow-short-record, or allow_short_record = true under [rain].")
            if count >= _FEWEST_YEARS
            else Message("No curve can be fitted to fewer than {fewest_years}.").format(fewest_years=_FEWEST_YEARS)
        )
        raise InputError(
            "{file}: {id} is too short. Usable years: {count}; a frequency analysis needs {least_years}.{reason} Use a "
            "longer record. {insist}"
        ).format(
            file=record.file_name,
            id=record.id or Message("the record"),
            count=count,
            least_years=LEAST_YEARS,
            reason=reason,
            insist=insist,
        )
    if count < LEAST_FIT_YEARS and rain.distribution != "gumbel":
        raise InputError("{label} has {count} usable years, and {distribution} needs 8. Use gumbel.").format(
            label=study.label, count=count, distribution=rain.distribution
        )
    if count < ADVISED_YEARS:
        too_short = count < LEAST_YEARS
        code = "record_too_short" if too_short else "record_short"
        findings.add("warning" if too_short else "info", code, station=study.label, count=count)


def _tell_of_gaps(study: GaugeStudy, findings: Findings) -> None:
    label, record = study.label, study.gauge.record
    if left_out := [year.year for year in study.years if year.status in ("incomplete", "absent")]:
        code = "years_left_out" if record.has_days else "years_without_maxima"
        findings.add("info", code, station=label, count=len(left_out), years=year_spans(left_out))
    if excluded := [year.year for year in study.years if year.status == "excluded"]:
        findings.add("info", "years_excluded", station=label, years=year_spans(excluded))
    if gappy := [year.year for year in study.used if record.missing_days.get(year.year)]:
        findings.add("warning", "years_lack_a_month", station=label, years=year_spans(gappy))
    if not record.daily:
        return
    if gaps := sorted((year for year in study.used if year.wet_missing_days), key=lambda y: -(y.wet_missing_days or 0)):
        years = name_some(f"{year.year} ({year.wet_missing_days} d)" for year in gaps)
        findings.add("warning", "wet_season_gaps", station=label, years=years)
    if not study.settings.season and {12, 1} <= set(wet_months(record.daily)):
        findings.add("info", "wet_season_split", station=label)
    if record.is_flow:
        findings.add("warning", "daily_flows", station=label)


def _tell_of_zeros(study: GaugeStudy, findings: Findings) -> None:
    if not (daily := study.gauge.record.daily) or study.gauge.record.is_flow:
        return
    season = Season.parse(study.settings.season) if study.settings.season else Season()
    spans = [season.span(year.year) for year in study.years if year.status == "used"]
    spells = [(a, b) for a, b in zero_wet_spells(daily) if any(a < end and b >= start for start, end in spans)]
    if spells:
        months = name_some([f"{first:%Y-%m} - {last:%Y-%m}" for first, last in spells])
        findings.add("warning", "wet_season_of_zeros", station=study.label, months=months)


def _dated(study: GaugeStudy, years: Sequence[Year]) -> str:
    return name_some([f"{year.maxima[1]:g} {study.unit} ({year.largest_day or year.year})" for year in years])


def _effect(study: GaugeStudy, years: Sequence[Year], distribution: Distribution) -> list[Message]:
    """Say what the values of one and two days would be with these years, where they can be fitted."""
    period_years, effects = max(study.settings.return_period_years, _LEAST_PERIOD_YEARS), []
    for days in study.durations_days[:2]:
        maxima = [year.maxima[days] for year in years if days in year.maxima]
        with suppress(InputError):
            effects.append(
                Message("{other:.1f} in place of {own:.1f} {unit} ({distribution}, {days} d, {years:g} years)").format(
                    other=fit(distribution, maxima, study.settings.flood_origin).quantile(period_years),
                    own=study.fit(days, distribution).quantile(period_years),
                    unit=study.unit,
                    distribution=phrase("distributions", distribution),
                    days=days,
                    years=period_years,
                )
            )
    return effects


def _tell_of_storms_left_out(study: GaugeStudy, findings: Findings) -> None:
    large = np.quantile(study.maxima(1), _LARGE_QUANTILE)
    stormy = [year for year in study.years if year.status == "incomplete" and year.maxima.get(1, 0) > large]
    if stormy := sorted(stormy, key=lambda year: -year.maxima[1]):
        effect = listed(_effect(study, [*study.used, *stormy], study.settings.distribution), "; ") or "-"
        findings.add("warning", "largest_left_out", station=study.label, values=_dated(study, stormy), effect=effect)


def _tell_of_totals(study: GaugeStudy, findings: Findings) -> None:
    """Report totals of several days, and warn of those that may hide a maximum of a year that is used."""
    if not (totals := study.gauge.record.totals):
        return
    season, hiding = Season.parse(study.settings.season) if study.settings.season else Season(), []
    for year in study.used:
        start, end = season.span(year.year)
        hiding += [each for each in totals if start <= each.last_day < end and each.value > year.maxima[1]]
    shown = hiding or [max(totals, key=lambda each: each.value)]
    values = name_some([f"{each.value:g} {study.unit} ({each.days or '?'} d, {each.last_day})" for each in shown])
    code = "totals_may_hide_maxima" if hiding else "totals_of_several_days"
    findings.add("warning" if hiding else "info", code, station=study.label, count=len(totals), values=values)


def _tell_of_low_outliers(study: GaugeStudy, findings: Findings) -> None:
    if low := {each.year for each in study.suspects if each.reason == "low"}:
        others = [year for year in study.used if year.year not in low]
        distributions = dict.fromkeys((study.settings.distribution, _MOST_SWAYED))
        effect = listed([each for name in distributions for each in _effect(study, others, name)], "; ") or "-"
        values = _dated(study, [year for year in study.used if year.year in low])
        findings.add("warning", "low_outliers", station=study.label, values=values, effect=effect)


def _tell_of_suspects(study: GaugeStudy, findings: Findings) -> None:
    by_reason: dict[str, list[str]] = {}
    for each in sorted((each for each in study.suspects if each.reason != "low"), key=lambda each: -abs(each.value)):
        reason = worded(phrase("suspect", each.reason), findings.language)
        by_reason.setdefault(reason, []).append(f"{each.value:g} {study.unit} ({each.day or each.year})")
    if by_reason:
        text = listed((f"{reason}: " + name_some(values) for reason, values in by_reason.items()), ". ")
        findings.add("warning", "suspect_values", station=study.label, values=text)


def year_spans(years: Sequence[int]) -> str:
    """
    >>> year_spans([1980, 1981, 1982, 1990])
    '1980-1982, 1990'
    """
    firsts, lasts = ([year for year in sorted(set(years)) if year + step not in years] for step in (-1, 1))
    return ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))
