"""Makes outlooks. One reads its own series, the cases that it trails, and the growth of the file's other regions,
all up to the as-of date only.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.analysis.forecast.learned import calibration, paths
from core.analysis.forecast.learned.family import Family, family_of
from core.analysis.forecast.learned.features import FEWEST_POOLED, Cadence, Features, Windows, features
from core.analysis.forecast.learned.network import CENTRE, KNOTS, predict, trained
from core.analysis.forecast.limits import within_limits
from core.analysis.forecast.members.models import delays_after_cases
from core.analysis.forecast.members.run import MemberRun, latest_run
from core.analysis.forecast.observed import By, Observed, largest, observe, shared_growth, values_on
from core.analysis.forecast.outlook import Blend, Outlook
from core.analysis.nowcast.late import USUAL, Late, late_for
from core.analysis.nowcast.settings import LateSettings
from core.analysis.nowcast.wording import late_sentence
from core.analysis.scoring import QUANTILES
from core.data.dataset import Dataset
from core.data.disease import Disease, disease_for
from core.data.names import own_name
from core.data.period import Period
from core.data.series import Floats, Reports, Series, refuse_report_counts
from core.errors import UserError

Request = tuple[str, date | None]  # a region, and an as-of date or None for its last report

_TOGETHER = 16  # outlooks whose features are worked out together
_CORRECTIONS = 20  # draws of corrected counts that the network is run on
_AT_KNOTS = np.searchsorted(QUANTILES, KNOTS - 1e-9)
# What each week beyond the members' last keeps of their change to the median, and to the width of the range.
_KEPT_SHIFT, _KEPT_STRETCH = 0.85, 0.95
_LEAST_SPREAD = 0.1  # in logs
_MEMBERS_SHARE = {"new": 0.55, "level": 0.9}  # by kind; the network has seen no real level


class _Case(NamedTuple):
    """One series on one date, ready for the network."""

    late: Late
    observed: Observed
    draws: Floats  # (draws, periods): possible final values of the last periods, where they are not all in


class Outlooks:
    """The one way to an outlook: the next 13 weeks or, for monthly data or `by="month"`, 6 months.

    Each allows for late reports and silent places, and is the same whether it is made alone or among many. Daily
    data is summed to weeks that end on the as-of date. With no disease, it is the one that the data names.
    """

    def __init__(
        self,
        dataset: Dataset,
        measure: str | None = None,
        disease: Disease | None = None,
        by: By | None = None,
        late: LateSettings = USUAL,
    ) -> None:
        self._dataset, self._measure, self._by, self._late = dataset, measure, by, late
        self._given = disease
        self._diseases: dict[tuple[object, ...], Disease] = {}
        self._growth: dict[tuple[str, str, date, date, str], Floats] = {}
        self._siblings: dict[tuple[str, str], list[Series]] = {}
        for series in dataset.series:
            self._siblings.setdefault(self._kin(series), []).append(series)

    def one(self, region: str, as_of: date | None = None) -> Outlook:
        """With no date, from all that the data holds. Raises `UserError` where there is too little, or none recent."""
        return next(self._made([self._case(region, as_of)]))

    def each(self, requests: Iterable[Request]) -> Iterator[Outlook | UserError]:
        """In the order asked, with the reason in place of one that cannot be made. Holds few in memory at once."""
        waiting = iter(requests)
        while batch := list(islice(waiting, _TOGETHER)):
            cases: list[_Case | UserError] = []
            for region, as_of in batch:
                try:
                    cases.append(self._case(region, as_of))
                except UserError as error:
                    cases.append(error)
            made = self._made([one for one in cases if isinstance(one, _Case)])
            yield from (next(made) if isinstance(one, _Case) else one for one in cases)

    def can_make(self, region: str, as_of: date | None) -> bool:
        """Whether there is enough data before a date, and recent enough."""
        try:
            self._case(region, as_of)
        except UserError:
            return False
        return True

    def _case(self, region: str, as_of: date | None) -> _Case:
        late = late_for(self._dataset, region, self._measure, as_of, self._late)
        series, period = late.series, late.period.months if self._by == "month" else late.period
        refuse_report_counts(series)
        if late.left_out and not (late.reason == "low" and series.period.daily):
            ends = period.calendar(series.first, series.last)
            unknown = int((late.set_aside(ends) & (values_on(series, period, ends) >= 0)).sum())
            return _Case(late, observe(late.completed, late.as_of, self._by, unknown), np.empty((1, 0)))
        observed = observe(late.settled, late.as_of, self._by)
        if late.nowcast is None:
            return _Case(late, observed, np.empty((1, 0)))
        dates = observed.history.dates
        draws = late.draws_on(period, Reports(dates, values_on(late.completed, period, dates)))
        return _Case(late, observed, draws[:, np.flatnonzero(np.isnan(draws[0])).max(initial=-1) + 1 :])

    def _kin(self, series: Series) -> tuple[str, str]:
        """What siblings have in common: the measure, and the place above them or the lack of one."""
        return series.measure, series.region.removesuffix(own_name(series.region))

    def _disease(self, series: Series) -> Disease:
        key = (series.source, series.measure, series.disease)
        if key not in self._diseases:
            self._diseases[key] = disease_for(self._dataset, series, self._given)
        return self._diseases[key]

    def _family(self, observed: Observed) -> Family:
        return Family(
            int(family_of(self._disease(observed.series)).on(np.array(observed.anchor, "datetime64[D]")))
        )

    def _made(self, batch: Sequence[_Case]) -> Iterator[Outlook]:
        # Where reports have dates, the other series hold some that were made after the as-of date.
        plain = [case for case in batch if not case.draws.size]
        predicted = self._predicted(
            [case.observed for case in plain], [case.late.dated_by_file for case in plain]
        )
        for late, observed, draws in batch:
            if draws.size:
                yield _of_reports(self._corrected(observed, draws, late.dated_by_file), late)
                continue
            knots, loadings = _from_origin(observed, *next(predicted))
            blend = None
            if (run := self._members(observed, late.dated_by_file)) is not None:
                blend = Blend(run, _MEMBERS_SHARE[observed.series.kind], knots)
                knots = _blended(knots, run, blend.share)
            drawn = paths.sample(knots, loadings)
            yield _of_reports(_outlook(observed, drawn, blend, self._family(observed)), late)

    def _corrected(self, observed: Observed, draws: Floats, alone: bool) -> Outlook:
        """A mixture of the outlooks from some of the draws, evenly spaced by their total."""
        dates, reported = observed.history
        draws = np.maximum(draws[:, -len(dates) :], 0)
        chosen = draws[
            np.argsort(draws.sum(axis=1))[
                (np.arange(_CORRECTIONS) * 2 + 1) * len(draws) // (2 * _CORRECTIONS)
            ]
        ]
        # The network's own counts may end before the history does.
        counts = np.append(observed.counts, np.full(round(observed.gap), np.nan))
        earlier, last = counts[: max(len(counts) - draws.shape[1], 0)], dates[-1].item()
        versions = [
            replace(observed, counts=np.append(earlier, row * observed.scale), anchor=last, gap=0.0)
            for row in chosen
        ]
        each = paths.PATHS // _CORRECTIONS
        mixed = [
            paths.sample(*_from_origin(one, *said))[number * each : (number + 1) * each]
            for number, (one, said) in enumerate(
                zip(versions, self._predicted(versions, [alone] * len(versions)), strict=True)
            )
        ]
        middle = np.median(draws, axis=0)
        settled = replace(
            versions[0],
            counts=np.append(earlier, middle * observed.scale),
            course=np.append(observed.course[: -draws.shape[1]], middle),
            history=observed.history._replace(values=np.append(reported[: -draws.shape[1]], middle)),
        )
        return _outlook(settled, np.vstack(mixed), None, self._family(settled))

    def _predicted(self, batch: Sequence[Observed], alone: Sequence[bool]) -> Iterator[tuple[Floats, Floats]]:
        """Calibrated log quantiles and loadings for each, by horizon from its anchor.

        `alone` leaves out the other series, whose last periods are as incomplete as this one's were.
        """
        origins = [calibration.past_origins(one.counts) for one in batch]
        rows = [
            self._windows(one, np.append(len(one.counts) - 1, own), by_itself)
            for one, own, by_itself in zip(batch, origins, alone, strict=True)
        ]
        given = _features_of(rows, [one.cadence for one in batch])
        for observed, own, inputs in zip(batch, origins, given, strict=True):
            # One series at a time, since the rounding of a matrix product depends on its size.
            said = predict(inputs, trained(observed.cadence.unit))
            factor = calibration.spread_factor(observed.counts, own, said.knots[1:].astype(float))
            yield calibration.widened(said.knots[0], factor), said.loadings[0]

    def _windows(self, observed: Observed, origins: np.ndarray, alone: bool) -> Windows:
        series, cadence = observed.series, observed.cadence
        period = observed.period if cadence.unit == "month" else Period("week", observed.anchor.weekday())
        ends = period.following(observed.anchor, np.arange(-cadence.year - cadence.pooled, 1))
        growth = cases = np.full(len(ends), np.nan)
        if not alone:
            key = (*self._kin(series), observed.as_of, observed.anchor, period.unit)
            if key not in self._growth:
                siblings = largest(self._siblings.get(self._kin(series), []), observed.as_of)
                enough = len(siblings) >= FEWEST_POOLED
                self._growth[key] = (
                    shared_growth(siblings, period, ends, observed.as_of) if enough else growth
                )
            growth = self._growth[key]
            if (leading := self._cases(observed)) and leading.period.days <= period.days:
                cases = values_on(leading, period, ends)
                cases = np.where((cases >= 0) & (np.nansum(cases[-6:]) >= 5) & (cases[-1] > 0), cases, np.nan)
        back = origins - len(observed.counts)
        days = ends[back] - ends[back].astype("datetime64[Y]")
        phase = ((days.astype(int) + 1) / 365.25).astype(np.float32)
        return Windows(
            _trailing(observed.counts, cadence.window)[back],
            phase,
            phase,
            family_of(self._disease(series)).on(ends[back]),
            np.full(len(back), series.kind == "level", np.float32),
            _trailing(growth, cadence.pooled)[back],
            _trailing(cases, cadence.lags)[back],
        )

    def _cases(self, observed: Observed) -> Series | None:
        """The region's cases up to the as-of date, if this measure trails them."""
        series = observed.series
        if series.rate or delays_after_cases(series, self._disease(series)) is None:
            return None
        cases = self._dataset.related(series).get("cases")
        return (cases.between(end=observed.as_of) or None) if cases and not cases.level else None

    def _members(self, observed: Observed, alone: bool) -> MemberRun | None:
        """They read day-to-day detail that weekly sums lose, and earn a place only where there is some."""
        series = observed.series
        if series.period.unit != "day" or observed.period.unit != "week" or series.rate or observed.set_aside:
            return None
        return latest_run(
            series, observed.as_of, self._disease(series), None if alone else self._cases(observed)
        )


def _of_reports(outlook: Outlook, late: Late) -> Outlook:
    """With the series as it was reported. The history has NaN for a period that is left out."""
    dates, values = outlook.history
    history = Reports(dates, np.where(late.set_aside(dates), np.nan, values))
    notes = tuple(note for note in (late_sentence(late), *outlook.notes) if note)
    return replace(outlook, series=late.series, history=history, notes=notes, late=late)


def _features_of(windows: Sequence[Windows], cadences: Sequence[Cadence]) -> list[Features]:
    """The features of each, worked out together for all that share a cadence."""
    found: dict[int, Features] = {}
    for cadence in set(cadences):
        places = [place for place, own in enumerate(cadences) if own == cadence]
        joined = Windows(*map(np.concatenate, zip(*(windows[place] for place in places), strict=True)))
        cuts = np.cumsum([len(windows[place].phase) for place in places])[:-1]
        parts = zip(*(np.split(array, cuts) for array in features(joined, cadence)), strict=True)
        found |= {place: Features(*part) for place, part in zip(places, parts, strict=True)}
    return [found[place] for place in range(len(windows))]


def _trailing(values: Floats, length: int) -> np.ndarray:
    return sliding_window_view(np.append(np.full(length - 1, np.nan), values).astype(np.float32), length)


def _from_origin(observed: Observed, knots: Floats, loadings: Floats) -> tuple[Floats, Floats]:
    """The horizons that follow the history, where the last usable report came before its end."""
    span, now = observed.cadence.span, np.full(len(KNOTS), np.log1p(observed.counts[-1]))
    loadings = paths.shifted(loadings, observed.gap, span)
    return (
        paths.shifted(np.vstack([now, knots]), observed.gap + 1, span),
        loadings / np.linalg.norm(loadings, axis=1, keepdims=True),
    )


def _blended(knots: Floats, run: MemberRun, share: float) -> Floats:
    """The weighted mean of log quantiles as far as the members look. Later weeks keep a fading part of the change.

    Were the range to return to the network's own at once, it would leap where the members end.
    """
    theirs = np.log1p(run.quantiles[-1][:, _AT_KNOTS])
    change = share * (theirs - knots[: len(theirs)])
    weeks, own = np.arange(1, len(knots) - len(theirs) + 1)[:, None], knots[len(theirs) :]
    before, after = knots[len(theirs) - 1], knots[len(theirs) - 1] + change[-1]
    stretch = (np.abs(after - after[CENTRE]) + _LEAST_SPREAD) / (
        np.abs(before - before[CENTRE]) + _LEAST_SPREAD
    )
    centre = own[:, CENTRE, None] + change[-1, CENTRE] * _KEPT_SHIFT**weeks
    later = centre + (own - own[:, CENTRE, None]) * stretch ** (_KEPT_STRETCH**weeks)
    return np.maximum.accumulate(np.vstack([knots[: len(theirs)] + change, later]), axis=1)


def _outlook(observed: Observed, drawn: Floats, blend: Blend | None, family: Family) -> Outlook:
    series, drawn = observed.series, within_limits(observed, drawn)
    values = (drawn / observed.scale).round(12) if series.rate else np.rint(drawn)
    values.flags.writeable = False
    latest = float(observed.counts[-1] / observed.scale)
    return Outlook(
        series,
        observed.as_of,
        observed.period,
        observed.history,
        observed.course,
        latest,
        values,
        observed.notes,
        blend,
        family,
    )
