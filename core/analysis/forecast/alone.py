"""One place's outlook, before it is reconciled with those of the places above it."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import NamedTuple

import numpy as np

from core.analysis.forecast.learned import calibration, paths
from core.analysis.forecast.learned.family import Family, family_of
from core.analysis.forecast.learned.network import CENTRE, KNOTS
from core.analysis.forecast.learned.run import Asked, Said, run
from core.analysis.forecast.limits import within_limits
from core.analysis.forecast.members.mix import SHARES, blended
from core.analysis.forecast.members.run import MemberRun, latest_run
from core.analysis.forecast.observed import By, Observed, observe, values_on
from core.analysis.forecast.outlook import Blend, Outlook
from core.analysis.forecast.related import indicator
from core.analysis.forecast.related.inputs import Inputs
from core.analysis.nowcast.late import Late, late_for
from core.analysis.nowcast.settings import LateSettings
from core.analysis.nowcast.wording import late_sentence
from core.data.dataset import Dataset
from core.data.disease import Disease
from core.data.series import Floats, Reports, refuse_report_counts
from core.errors import UserError

Request = tuple[str, date | None]  # a region, and an as-of date or None for its last report

_TOGETHER = 16  # outlooks whose features are worked out together
_CORRECTIONS = 20  # draws of corrected counts that the network is run on


class _Case(NamedTuple):
    """One series on one date, ready for the network."""

    late: Late
    observed: Observed
    draws: Floats  # (draws, periods): possible final values of the last periods, where they are not all in


class _Drawn(NamedTuple):
    observed: Observed
    said: Said
    paths: Floats  # in the network's counts
    blend: Blend | None = None


class OwnOutlooks:
    """Takes the arguments of `Outlooks`, which is the way to an outlook."""

    def __init__(
        self,
        dataset: Dataset,
        measure: str | None,
        disease: Disease | None,
        by: By | None,
        late: LateSettings,
        second_indicator: bool,
    ) -> None:
        self._dataset, self._measure, self._by, self._late = dataset, measure, by, late
        self._inputs, self._second_indicator = Inputs(dataset, disease), second_indicator

    def each(self, requests: Iterable[Request]) -> Iterator[Outlook | UserError]:
        waiting = iter(requests)
        while batch := list(islice(waiting, _TOGETHER)):
            cases: list[_Case | UserError] = []
            for region, as_of in batch:
                try:
                    cases.append(self.case(region, self._measure, as_of))
                except UserError as error:
                    cases.append(error)
            made = self._made([one for one in cases if isinstance(one, _Case)])
            yield from (next(made) if isinstance(one, _Case) else one for one in cases)

    def case(self, region: str, measure: str | None, as_of: date | None) -> _Case:
        """Raises `UserError` where there is too little data, or none recent."""
        late = late_for(self._dataset, region, measure, as_of, self._late)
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

    def _made(self, batch: Sequence[_Case]) -> Iterator[Outlook]:
        # Where reports have dates, the other series hold some that were made after the as-of date.
        plain = run(
            [self._asked(one.observed, one.late.dated_by_file) for one in batch if not one.draws.size]
        )
        for late, observed, draws in batch:
            if draws.size:
                yield self._outlook(self._corrected(observed, draws, late.dated_by_file), late)
                continue
            knots, loadings = _from_origin(observed, said := next(plain))
            blend = None
            if (members := self._members(observed, late.dated_by_file)) is not None:
                blend = Blend(members, SHARES[observed.series.kind], knots)
                knots = blended(knots, members, blend.share)
            yield self._outlook(_Drawn(observed, said, paths.sample(knots, loadings), blend), late)

    def _corrected(self, observed: Observed, draws: Floats, alone: bool) -> _Drawn:
        """A mixture of the outlooks from some of the draws, evenly spaced by their total."""
        dates, reported = observed.history
        draws = np.maximum(draws[:, -len(dates) :], 0)
        ranks = (np.arange(_CORRECTIONS) * 2 + 1) * len(draws) // (2 * _CORRECTIONS)
        # The network's own counts may end before the history does.
        counts = np.append(observed.counts, np.full(round(observed.gap), np.nan))
        earlier, last = counts[: max(len(counts) - draws.shape[1], 0)], dates[-1].item()
        versions = [
            replace(observed, counts=np.append(earlier, row * observed.scale), anchor=last, gap=0.0)
            for row in draws[np.argsort(draws.sum(axis=1))[ranks]]
        ]
        each, said = paths.PATHS // _CORRECTIONS, list(run([self._asked(one, alone) for one in versions]))
        mixed = [
            paths.sample(*_from_origin(one, said[number]))[number * each : (number + 1) * each]
            for number, one in enumerate(versions)
        ]
        middle = np.median(draws, axis=0)
        settled = replace(
            versions[0],
            counts=np.append(earlier, middle * observed.scale),
            course=np.append(observed.course[: -draws.shape[1]], middle),
            history=observed.history._replace(values=np.append(reported[: -draws.shape[1]], middle)),
        )
        return _Drawn(settled, said[_CORRECTIONS // 2], np.vstack(mixed))

    def _asked(self, observed: Observed, alone: bool) -> Asked:
        """`alone` leaves out the other series, whose last periods are as incomplete as this one's were."""
        origins, disease = calibration.past_origins(observed.counts), self._inputs.disease(observed.series)
        windows = self._inputs.windows(observed, np.append(len(observed.counts) - 1, origins), alone)
        serial = disease.serial_mean / 7 if disease.known and not disease.assumed else np.nan
        return Asked(observed.counts, origins, windows, observed.cadence, serial, not observed.series.rate)

    def _members(self, observed: Observed, alone: bool) -> MemberRun | None:
        """They read day-to-day detail that weekly sums lose, and earn a place only where there is some."""
        series = observed.series
        if series.period.unit != "day" or observed.period.unit != "week" or series.rate or observed.set_aside:
            return None
        cases = None if alone else self._inputs.cases(observed)
        return latest_run(series, observed.as_of, self._inputs.disease(series), cases)

    def _best_match(self, observed: Observed, late: Late) -> indicator.Match | None:
        """The networks read the cases that a measure trails already, so those are no second opinion."""
        found, read = [], self._inputs.cases(observed)
        for other in indicator.candidates(self._dataset, observed.series):
            if not (read and other.measure == read.measure):
                with suppress(UserError):
                    case = self.case(other.region, other.measure, late.as_of)
                    found.append(indicator.match(observed, case.observed))
        return max(filter(None, found), key=lambda one: one.likeness, default=None)

    def _outlook(self, drawn: _Drawn, late: Late) -> Outlook:
        """With the series as it was reported. The history has NaN for a period that is left out."""
        observed, said, values, blend = drawn
        used, notes = None, (late_sentence(late), *observed.notes)
        if self._second_indicator and (matched := self._best_match(observed, late)):
            (theirs,) = run([self._asked(matched.observed, late.dated_by_file)])
            values, used = indicator.adjusted(values, observed, said, matched, theirs)
        elif self._second_indicator:
            notes += (indicator.stopped_sentence(self._dataset, observed),)
        dates, history = observed.history
        family = family_of(self._inputs.disease(observed.series)).on(
            np.array(observed.anchor, "datetime64[D]")
        )
        return Outlook(
            late.series,
            observed.as_of,
            observed.period,
            Reports(dates, np.where(late.set_aside(dates), np.nan, history)),
            observed.course,
            float(observed.counts[-1] / observed.scale),
            observed.in_own_units(within_limits(observed, values)),
            tuple(filter(None, notes)),
            blend,
            Family(int(family)),
            late,
            observed,
            said,
            used,
        )


def _from_origin(observed: Observed, said: Said) -> tuple[Floats, Floats]:
    """Knots and loadings for the periods after the history, which may end later than the last usable report."""
    span, now = observed.cadence.span, np.full(len(KNOTS), np.log1p(observed.counts[-1]))
    loadings = paths.shifted(said.loadings, observed.gap, span)
    knots = paths.shifted(np.vstack([now, said.knots]), observed.gap + 1, span)
    # Where earlier seasons have no reports the network drifts back to the present level. No new wave starts there.
    for at in np.flatnonzero(~observed.watched(np.arange(2, span + 1))) + 1:
        knots[at] = np.minimum(knots[at], knots[at] - knots[at, CENTRE] + knots[at - 1, CENTRE])
    return knots, loadings / np.linalg.norm(loadings, axis=1, keepdims=True)
