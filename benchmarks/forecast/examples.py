"""The past forecasts that the ensemble's constants are fitted on.

They come from countries outside the test bed on dates outside it, and from simulated outbreaks.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.forecast.places import AFTER, BEFORE, elsewhere
from core.analysis.forecast.members.run import MemberRun, can_lead, run_members
from core.data.dataset import Dataset
from core.data.disease import Disease, presets
from core.data.series import Dates, Floats, Series
from core.models.delays import serial_kernel

SIMULATED = 120


@dataclass(frozen=True, eq=False)
class Example:
    """Some as-of dates of one series, with what followed."""

    made: MemberRun
    rows: np.ndarray
    truth: Floats
    group: str  # scores are summed by place and period
    weight: float


def examples(jhu: Dataset, measures: dict[str, float], led: bool) -> Iterator[Example]:
    """`measures` gives each one's weight."""
    for number, region in enumerate(elsewhere(jhu)):
        found = _with_beds(dict(jhu.measures(region)))
        for measure, weight in measures.items():
            for period in (BEFORE, AFTER) if measure in found else ():
                dates, cases = np.array(period, "datetime64[D]"), found["cases"] if led else None
                if _reliable(found["deaths" if measure == "icu" else measure], dates):
                    yield from _views(found[measure], cases, dates, Disease(), weight, number)
    for number in range(SIMULATED):
        disease = presets()[number % len(presets())]
        found = _with_beds(_simulated(number, disease))
        series = found[next(iter(measures))]
        yield from _views(
            series, found["cases"] if led else None, series.dates[28:-42:7], disease, 0.4, number
        )


def _views(
    series: Series, cases: Series | None, dates: Dates, disease: Disease, weight: float, number: int
) -> Iterator[Example]:
    """A series as it is and, for one in four each, also as weekly data or with only a few weeks of history."""
    views = [("daily", dates, series.dates)]
    if number % 4 == 0:
        views.append(("weekly", dates, series.dates[(series.dates - dates[0]).astype(int) % 7 == 0]))
    if number % 4 == 1:
        parts = np.array_split(dates, len(dates) // 4)
        views += [("short", part, series.dates[series.dates >= part[0] - 14]) for part in parts]
    for view, chosen, kept in views:
        origins = np.arange(chosen[-1], kept[0] - 1, -7)[::-1]
        made = run_members(
            _only(series, kept), origins.astype(np.int64), disease, cases and _only(cases, kept)
        )
        values = series.at(origins[:, None] + 7 * np.arange(5))
        truth = values[:, 1:] if series.level else np.diff(values)
        rows = np.isin(origins, chosen) & made.signals.past.usable & (truth >= 0).all(axis=1)
        rows &= can_lead(made.cases) if made.cases else True
        if truth[rows].sum() > 50:
            yield Example(
                made, rows, truth[rows], f"{series.region} {series.measure} {dates[0]} {view}", weight
            )


def _only(series: Series, dates: Dates) -> Series:
    kept = np.isin(series.dates, dates)
    return replace(series, dates=series.dates[kept], counts=series.counts[kept])


def _with_beds(found: dict[str, Series]) -> dict[str, Series]:
    """The data has no beds in use, so the deaths within a week of each day stand in for intensive care."""
    deaths = found["deaths"]
    beds = np.maximum(deaths.at(deaths.dates + 7) - deaths.at(deaths.dates - 7), 0)
    return found | {"icu": replace(deaths, measure="icu", counts=beds, level=True)}


def _reliable(series: Series, dates: Dates) -> bool:
    """Whether there was an outbreak to forecast, and it was reported in nearly every week."""
    if series.dates[-1] < dates[-1] + 28:
        return False
    values = series.at(dates)
    if series.level:  # recoveries that are counted in batches make a sawtooth of active cases
        return bool(values.max() > 200 and values.min() >= 0 and (np.diff(np.log(values + 50)) > -1).all())
    weeks = np.maximum(np.diff(values), 0)
    missed = (weeks == 0) & (np.convolve(weeks, np.ones(5) / 5, "same") > 10)
    return bool(weeks.sum() > (1000 if series.measure == "cases" else 50) and missed.sum() <= 2)


def _simulated(seed: int, disease: Disease, days: int = 330) -> dict[str, Series]:
    """An outbreak of any size whose R wanders, with imported cases, a limited pool, and noisy reports.

    COVID-19's national counts hold few examples of a slow disease, or of a handful of cases reported faithfully.
    """
    random = np.random.default_rng(seed)
    serial = serial_kernel(disease.serial_mean, disease.serial_sd)[1:]
    pool, imports = 10 ** random.uniform(2.5, 6), 10 ** random.uniform(-1.3, 0.5)
    usual, wander = random.uniform(-0.5, 0.5), random.uniform(0.005, 0.04)
    new, drift = np.zeros(days), random.normal(0.2, 0.2)
    for day in range(days):
        drift = 0.99 * drift + random.normal(0, wander)
        pressure = new[:day][::-1][: len(serial)] @ serial[:day]
        new[day] = random.poisson(imports + np.exp(usual + drift - new.sum() / pool) * pressure)
    shape = (disease.onset_to_death_mean / disease.onset_to_death_sd) ** 2
    delays = random.gamma(shape, random.uniform(0.4, 1) * disease.onset_to_death_mean / shape, 2000)
    fatality = np.exp(random.uniform(-4, -0.7) + random.normal(0, 0.03, days).cumsum())
    dying = np.convolve(new * fatality, np.bincount(delays.round().astype(int)) / 2000)[:days]
    steadiness = 10 ** random.uniform(0.5, 2.5)
    dates = np.datetime64("2020-01-01") + np.arange(days)
    found = {}
    for measure, due in (("cases", new), ("deaths", dying)):
        scatter = random.gamma(steadiness, 1 / steadiness, days) * np.resize(
            random.lognormal(0, 0.2, 7), days
        )
        found[measure] = Series(f"Simulated {seed}", measure, dates, random.poisson(due * scatter).cumsum())
    return found
