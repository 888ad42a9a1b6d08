"""Replays a series: what each model would have said on past dates, and how well that turned out."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import islice

import numpy as np

from core.analysis import scoring
from core.analysis.forecast.curves import curve_forecast
from core.analysis.forecast.ensemble import member_quantiles
from core.analysis.forecast.members.models import LABELS
from core.analysis.forecast.observed import values_on
from core.analysis.forecast.predict import Outlooks
from core.analysis.forecast.record import Answers, Record, record_of
from core.analysis.forecast.related.tree import MOST_REPLAYED_PLACES
from core.analysis.forecast.settings import USUAL_WEEKS
from core.analysis.nowcast.late import USUAL, late_for, latest_late
from core.analysis.nowcast.settings import LateSettings
from core.data.dataset import Dataset
from core.data.disease import Disease, disease_for
from core.data.period import Period
from core.data.series import Floats, Series, refuse_report_counts
from core.errors import UserError
from core.models import MODELS
from core.progress import Progress, portion, silent
from core.text import words
from core.text.i18n import tr

ENSEMBLE, BASELINE = "ensemble", "baseline"
SLOW_MODELS = ("seit", "sird-lockdown")  # each fit takes seconds, so they are replayed only when asked for
CURVE_MODELS = tuple(name for name in MODELS if name not in SLOW_MODELS)
MOST_FITS = 12  # as-of dates on which the curve models are refitted
FEWEST_DAYS = 14  # of data up to the first as-of date, which is one of them
_RECORD_DATES = 30

Said = Mapping[str, Floats]  # each model's quantiles, a row for each week ahead


def label(name: str) -> str:
    if name in MODELS:
        return tr("{model} (fitted)", model=MODELS[name].label)
    return {ENSEMBLE: tr("Outlook"), BASELINE: tr("Flat baseline")}.get(name) or tr(LABELS[name])


@dataclass(frozen=True)
class Standing:
    """One model's record. `score` and `error` are means, in the units of the counts."""

    name: str
    score: float
    relative: float | None  # its score over the baseline's; None where the baseline never erred
    error: float
    within_50: float
    within_95: float
    relative_by_week: tuple[float | None, ...]


@dataclass(frozen=True)
class Ranking:
    """Models scored on the same forecasts, the best first."""

    dates: tuple[date, ...]
    forecasts: int
    standings: tuple[Standing, ...]

    def of(self, name: str) -> Standing | None:
        return next((one for one in self.standings if one.name == name), None)


def period_at(series: Series, as_of: date) -> Period:
    """That of a forecast: the reports' own or, for daily data, weeks that end on the as-of date."""
    return series.period.weeks_to(as_of) if series.period.unit == "day" else series.period


def outcomes(series: Series, as_of: date, weeks: int = USUAL_WEEKS) -> Floats:
    """What each week, or month, after a date turned out to hold. NaN where it is unreported or negative."""
    period = period_at(series, as_of)
    values = values_on(series, period, period.following(as_of + timedelta(1), np.arange(weeks)))
    return np.where(values >= 0, values if series.rate else np.rint(values), np.nan)


def baseline(series: Series, as_of: date) -> Floats:
    """The flat forecast from the whole periods up to the last report."""
    known = series.between(end=as_of)
    period = period_at(series, known.last)
    values = values_on(known, period, period.calendar(known.first, known.last))
    ahead = int((as_of - known.last).days / period.days + 0.1)
    return scoring.flat_baseline(values, USUAL_WEEKS, ahead)


class Replay:
    """Past forecasts of one series. Each is made from the data up to its own date, and remembered.

    Monthly data is replayed by month, and `weeks` then counts months.
    """

    def __init__(
        self,
        dataset: Dataset,
        region: str,
        measure: str | None = None,
        disease: Disease | None = None,
        lockdowns: Sequence[date] = (),
        late: LateSettings = USUAL,
        second_indicator: bool = True,
    ) -> None:
        self._dataset, self._lockdowns, self._late = dataset, lockdowns, late
        self.series = dataset.get(region, measure)
        self.disease = disease_for(dataset, self.series, disease)
        refuse_report_counts(self.series)
        # What forecasts are held against: as they do, it allows for silent places and for what is still to come.
        self.truth = latest_late(dataset, self.series, late).settled
        self._outlooks = Outlooks(
            dataset,
            self.series.measure,
            self.disease,
            None,
            late,
            second_indicator=second_indicator,
            most_places=MOST_REPLAYED_PLACES,
        )
        self._answers: dict[date, Answers] = {}
        self._quick: dict[date, Said] = {}
        self._fitted: dict[tuple[str, date], Floats | None] = {}

    def dates(
        self, start: date | None = None, end: date | None = None, most: int | None = None
    ) -> list[date]:
        """As-of dates a period apart, back from the last that can be checked, or from `end`; the latest `most`."""
        series, last = self.series, end or self.series.last
        period = period_at(series, last)
        begun = series.dates[np.argmax(series.counts > 0)].item()
        first = max(begun, series.first + timedelta(FEWEST_DAYS - 1), start or date.min)
        ends = period.calendar(first, max(min(last, series.last), first)).tolist()
        usable = (when for when in ends[::-1] if when <= last and self._can_be_checked(when))
        if not (found := list(islice(usable, most))):
            name = series.noun
            raise UserError(
                words.sentences(
                    tr(
                        "A track record needs two months of {measure} before a date and one month after it.",
                        measure=name,
                    )
                    if period.unit == "month"
                    else tr(
                        "A track record needs two weeks of {measure} before a date and one week after it.",
                        measure=name,
                    ),
                    tr(
                        "The data for {region} runs from {first} to {last}. Add data, or widen the dates if you have "
                        "narrowed them.",
                        region=words.region_name(series.region),
                        first=words.day(series.first),
                        last=words.day(series.last),
                    ),
                )
            )
        return found[::-1]

    def answers(self, as_of: date) -> Answers:
        if as_of not in self._answers:
            self._answers[as_of] = Answers.of(self._outlooks.one(self.series.region, as_of))
        return self._answers[as_of]

    def record(self, as_of: date, progress: Progress = silent) -> Record:
        """How the outlook had fared by a date, on some dates of the two years before it (five, by month).

        Those dates lie on a grid from the series' start, so that the next as-of date shares most of them.
        """
        known = self.series.between(end=as_of)
        period = period_at(known, known.first)
        ends = period.calendar(known.first, known.last).tolist()[1:-1]
        stride = min(len(ends) // _RECORD_DATES + 1, 2 if period.unit == "month" else 4)
        dates, found = ends[::stride][-_RECORD_DATES:], []
        for done, when in enumerate(dates):
            progress(done / len(dates))
            with suppress(UserError):
                found.append(self.answers(when))
        day = None if as_of >= self.series.last else as_of
        return record_of(found, late_for(self._dataset, known.region, known.measure, day, self._late).settled)

    def _can_be_checked(self, as_of: date) -> bool:
        return not np.isnan(outcomes(self.truth, as_of)).all() and self._outlooks.can_make(
            self.series.region, as_of
        )

    def said(self, as_of: date, models: Sequence[str] = (), progress: Progress = silent) -> Said:
        """The outlook, its members, the baseline, and those of the curve `models` that could be fitted."""
        series = self.series
        if as_of not in self._quick:
            outlook = self._outlooks.one(series.region, as_of)
            self._answers[as_of] = Answers.of(outlook)
            self._quick[as_of] = {
                ENSEMBLE: outlook.quantiles[:USUAL_WEEKS],
                **member_quantiles(outlook),
                BASELINE: baseline(self.truth, as_of),
            }
        if series.period.unit == "month" or series.rate:  # a curve model forecasts counts, by week
            models = ()
        for done, model in enumerate(models):
            if (model, as_of) not in self._fitted:
                self._fitted[model, as_of] = curve_forecast(
                    self._dataset,
                    series.region,
                    series.measure,
                    model,
                    as_of,
                    self.disease,
                    self._lockdowns,
                    portion(progress, done / len(models), (done + 1) / len(models)),
                )
        fitted = {model: self._fitted[model, as_of] for model in models}
        return {**self._quick[as_of], **{name: one for name, one in fitted.items() if one is not None}}

    def rank(
        self,
        dates: Sequence[date],
        weeks: int = USUAL_WEEKS,
        models: Sequence[str] = (),
        progress: Progress = silent,
    ) -> Ranking:
        """Every model on the same dates. One that could be fitted on under two thirds of them is left out."""
        said = {}
        for done, when in enumerate(dates):
            progress(done / len(dates))
            if not np.isnan(outcomes(self.truth, when, weeks)).all():
                said[when] = self.said(
                    when, models, portion(progress, done / len(dates), (done + 1) / len(dates))
                )
        if not said:
            raise UserError(
                tr("Nothing after these dates has a count to check a forecast against. Choose others.")
            )
        made = {name: {when for when in said if name in said[when]} for one in said.values() for name in one}
        names, shared = [], set(said)
        for name in sorted(made, key=lambda name: -len(made[name])):
            if len(shared & made[name]) >= 2 / 3 * len(said):
                names.append(name)
                shared &= made[name]
        kept = sorted(shared)
        truth = np.array([outcomes(self.truth, when, weeks) for when in kept])
        quantiles = {name: np.array([said[when][name][:weeks] for when in kept]) for name in names}
        flat = np.nansum(scoring.interval_score(quantiles[BASELINE], truth), axis=0)
        standings = [_standing(name, quantiles[name], truth, flat) for name in names]
        return Ranking(
            tuple(kept), int(np.isfinite(truth).sum()), tuple(sorted(standings, key=lambda s: s.score))
        )


def spread_out(dates: Sequence[date], most: int = MOST_FITS) -> list[date]:
    """At most so many of the dates, evenly spaced."""
    return [dates[index] for index in np.unique(np.linspace(0, len(dates) - 1, most).round().astype(int))]


def _standing(name: str, quantiles: Floats, truth: Floats, flat: Floats) -> Standing:
    scores, known = scoring.interval_score(quantiles, truth), np.isfinite(truth)
    by_week = np.nansum(scores, axis=0)
    return Standing(
        name=name,
        score=float(scores[known].mean()),
        relative=float(by_week.sum() / flat.sum()) if flat.sum() else None,
        error=float(np.abs(quantiles[..., scoring.MEDIAN] - truth)[known].mean()),
        within_50=float(scoring.covered(quantiles, truth, 0.5)[known].mean()),
        within_95=float(scoring.covered(quantiles, truth)[known].mean()),
        relative_by_week=tuple(
            float(own / base) if base else None for own, base in zip(by_week, flat, strict=True)
        ),
    )
