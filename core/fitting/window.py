"""Cuts one wave out of a region's series."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from core.data.disease import Disease
from core.data.series import Series
from core.data.waves import Wave, find_waves
from core.errors import UserError
from core.fitting.settings import FitSettings
from core.models.base import Model
from core.models.observations import Observations, Track, days_ill
from core.text import words
from core.text.i18n import tr

FEWEST_POINTS = 5


def observe(
    measures: Mapping[str, Series], measure: str, model: type[Model], settings: FitSettings, disease: Disease
) -> tuple[Observations, date | None]:
    """The window's counts, and the day up to which earlier waves were taken off, if they were.

    `measures` has the fitted series under its label `measure`, and its disease's others by indicator.
    """
    if settings.start and settings.end and settings.start > settings.end:
        raise UserError(
            tr(
                "The fitting window starts on {start}, after its end on {end}. Swap the two dates.",
                start=words.day(settings.start),
                end=words.day(settings.end),
            )
        )
    whole = measures[measure]
    series = whole.between(end=settings.end)
    what = tr("{what} in {place}", what=whole.noun, place=words.region_name(whole.region))
    _need_points(series.between(settings.start), whole, what)
    waves = find_waves(series.bridged)
    if not waves:
        raise UserError(
            tr(
                "Every count of {what} up to {last} is zero, so there is nothing to fit. Choose another "
                "region, measure or window.",
                what=what,
                last=words.day(series.last),
            )
        )
    inside = series.between(settings.start or _proposed_start(series, waves[-1], model, settings))
    _need_points(inside, whole, what)
    if inside.counts[1:].max() <= inside.counts[0]:
        raise UserError(
            tr(
                "There are no new {what} from {first} to {last}, so there is nothing to fit. Choose a window "
                "in which the count rises.",
                what=what,
                first=words.day(inside.first),
                last=words.day(inside.last),
            )
        )
    wave = max(waves, key=lambda one: _rise(inside.between(one.start, one.end)))
    begun = inside.period.start(min(wave.start, inside.first))
    earlier = None if wave.first or settings.keep_earlier else begun - timedelta(days=1)
    tracks, baseline, unreported = {}, {}, {}
    for name, one in _usable(measures, inside).items():
        if earlier and not one.level:
            baseline[name] = round(one.total_by(earlier))
        part = one.between(inside.first, inside.last)
        tracks[name] = track_of(part, inside.first, baseline.get(name, 0))
        if len(part.unreported):
            unreported[name] = (part.unreported - np.datetime64(inside.first)).astype(float)
    before = series.between(end=inside.first)
    age = (before.dates[-1] - before.dates).astype(float)
    carried = max(float(before.new @ np.exp(-age / days_ill(disease))), 0.0)
    seen = Observations(
        whole.region,
        measure,
        inside.first,
        tracks,
        baseline,
        whole.population,
        disease=disease,
        carried=carried,
        period=inside.period,
        unreported=unreported,
        related=measures,
    )
    return seen, earlier


def track_of(series: Series, start: date, baseline: float = 0.0) -> Track:
    series = series.bridged
    return Track((series.dates - np.datetime64(start)).astype(float), series.counts - baseline)


def _rise(series: Series) -> float:
    return float(series.counts[-1] - series.counts[0]) if len(series) else -np.inf


def _need_points(inside: Series, whole: Series, what: str) -> None:
    if len(inside) < FEWEST_POINTS:
        raise UserError(
            tr(
                "Too few points: the fitting window has {count} reports of {what}, and a fit needs at least "
                "{fewest_points}. The data runs from {first} to {last}. Widen the window or add data.",
                count=len(inside),
                what=what,
                fewest_points=FEWEST_POINTS,
                first=words.day(whole.first),
                last=words.day(whole.last),
            )
        )


def _proposed_start(series: Series, wave: Wave, model: type[Model], settings: FitSettings) -> date:
    """The start of the current wave. A first wave starts with its first count, or by the model's own rule."""
    if not wave.first:
        return wave.start
    inside = series.between(wave.start)
    if settings.method == "published":
        start = model.first_day(inside.dates.tolist(), inside.counts)
    else:
        # Stray imported cases, a week or more before the rest, would bend a likelihood out of shape.
        rose = np.flatnonzero(inside.new > 0)
        after_gap = rose[1:][np.diff(inside.dates[rose]).astype(int) > max(7, 2 * series.step)]
        stray = after_gap[inside.counts[after_gap - 1] < 0.01 * inside.counts[-1]]
        start = inside.dates[stray[-1]].item() if len(stray) else None
    return start if start and len(inside.between(start)) >= 2 * FEWEST_POINTS else wave.start


def _usable(measures: Mapping[str, Series], inside: Series) -> dict[str, Series]:
    """The fitted series and, beside cases, those of deaths, recoveries and active cases that cover the window."""
    usable = {inside.measure: measures[inside.measure]}
    if measures[inside.measure] is not measures.get("cases"):
        return usable
    slack = timedelta(days=max(7, 3 * inside.step))

    def covers(name: str) -> bool:
        part = measures[name].between(inside.first, inside.last) if name in measures else None
        return part is not None and len(part) >= FEWEST_POINTS and part.last >= inside.last - slack

    if covers("deaths") and not measures["deaths"].level:
        usable["deaths"] = measures["deaths"]
        if covers("active") and "recovered" not in measures:
            dates = measures["active"].dates
            left = measures["cases"].at(dates) - measures["active"].counts - measures["deaths"].at(dates)
            measures = {
                **measures,
                "recovered": replace(inside, measure="recovered", dates=dates, counts=left),
            }
        if covers("active") and covers("recovered"):
            recovered = measures["recovered"].between(inside.first, inside.last)
            if _rise(recovered) > 0:
                usable |= {"recovered": measures["recovered"], "active": measures["active"]}
    return usable
