"""How many of a sum's places reported in each period, and what the silent ones probably had.

A silent place is expected to have the mean of its last few periods, times the growth that the reporting places
show over their own means. Each estimate rests on earlier periods and its own only, so one pass serves every
as-of date. The spread is negative binomial, as wide as the reporting places have lately strayed from that rule.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from core.data.places.sums import totals_on
from core.data.series import Dates, Floats, Series

Ints = NDArray[np.int64]

_USUAL_PERIODS = {"day": 7, "week": 3, "month": 2}  # whose mean is a place's usual count
_AWAITED_PERIODS = {"day": 28, "week": 8, "month": 6}  # after a longer silence, a place has left the sum
_LISTED_DAYS = 366  # and after this long it is no longer counted among those that should report
_BUSY = 30  # a period's count
_GROWTH_LIMIT, _PRIOR_COUNT = 2.0, 5.0  # so that an outbreak in one place is not lent to the silent ones
_SPREAD_PERIODS, _LEAST_DISPERSION, _MOST_DISPERSION = 12, 0.05, 3.0


@dataclass(frozen=True, eq=False)
class Reporting:
    """A sum's lowest places as they stood on one date. Arrays have an entry for each period up to it."""

    ends: Dates
    places: Ints  # that should have reported
    reported: Ints
    missing: Floats  # the expected count of the silent ones
    variance: Floats  # of that expectation, beside Poisson noise
    silent: tuple[str, ...]  # in the last period, the largest first
    left_on: (
        date | None
    )  # the first period without a place that has left the sum, and had a large share of it

    def draws(self, periods: int, count: int) -> Floats:
        """Possible counts of the silent places in the last periods, shape (count, periods)."""
        mean, variance = self.missing[-periods:], self.variance[-periods:]
        shape = np.where(mean > 0, mean**2 / np.maximum(variance, 1e-12), 1.0)
        random = np.random.default_rng(0)
        return random.poisson(random.gamma(shape, mean / shape, (count, len(mean)))).astype(float)


def _sudden_zeros(totals: Floats) -> NDArray[np.bool_]:
    """By place and period, a zero straight after three busy periods. It stands for a missed report."""
    new = np.diff(totals, axis=1, prepend=np.nan)
    zeros = new == 0
    for back in (1, 2, 3):
        zeros[:, back:] &= new[:, :-back] >= _BUSY
    return zeros


class Returns:
    """The reports of the lowest places of one sum, by place and period."""

    def __init__(self, total: Series, parts: Sequence[Series]) -> None:
        self._total, self._parts = total, parts
        self._ends = total.period.calendar(total.first, total.last)
        self._totals = totals_on(parts, self._ends)
        if total.period.unit != "day" and not total.level:
            doubtful = ~np.array([part.vouched(self._ends) for part in parts])
            self._totals = np.where(_sudden_zeros(self._totals) & doubtful, np.nan, self._totals)
        self._present = np.isfinite(self._totals)
        steps = np.arange(len(self._ends))
        last_report = np.maximum.accumulate(np.where(self._present, steps, -1), axis=1)
        self._silent_for = np.where(last_report >= 0, steps - last_report, 0)

    def up_to(self, day: date) -> Reporting:
        """With nothing after the period that holds `day`."""
        total, unit = self._total, self._total.period.unit
        count = max(int(np.searchsorted(self._ends, np.datetime64(total.period.end(day)), "right")), 1)
        silent_for, present = self._silent_for[:, :count], self._present[:, :count]
        listed = (silent_for > 0) & (silent_for * total.period.days <= _LISTED_DAYS)
        missing, variance, left_on = np.zeros(count), np.zeros(count), None
        silent = np.flatnonzero(listed[:, -1])
        if silent_for.any() and not total.level:
            expected = self._expected[:, :count]
            still_silent = np.arange(count) >= count - silent_for[:, -1:]
            left = still_silent & (silent_for[:, -1:] > _AWAITED_PERIODS[unit])
            owed = np.where((still_silent | self._never_made_up[:, :count]) & ~left, expected, 0.0)
            owed *= self._holds_only_reports[:count]
            missing = np.maximum(owed.sum(axis=0) - self._newcomers(still_silent & ~left, count), 0)
            variance = self._dispersion(count) * (owed**2 * np.sqrt(silent_for)).sum(axis=0)
            silent = silent[np.argsort(-expected[silent, -1], kind="stable")]
            shares = (expected * left).sum(axis=0) / np.maximum(
                np.nansum(self._values[:, :count], axis=0), 20
            )
            if (large := np.flatnonzero((shares > 0.25) & listed[left[:, -1]][:, -1].any())).size:
                left_on = self._ends[large[0]].item()
        reported = present.sum(axis=0)
        names = tuple(self._parts[row].region for row in silent.tolist())
        return Reporting(
            self._ends[:count], reported + listed.sum(axis=0), reported, missing, variance, names, left_on
        )

    @cached_property
    def _never_made_up(self) -> NDArray[np.bool_]:
        """The silent periods whose counts are in no later report."""
        cells = np.zeros((len(self._parts), len(self._ends) + 1), bool)
        for row, part in zip(cells, self._parts, strict=True):
            row[np.searchsorted(self._ends, part.unreported)] = True
        return cells[:, :-1] & ~self._present

    @cached_property
    def _rises(self) -> Floats:
        """What each report added to its place's total. NaN for no report."""
        held = np.take_along_axis(self._totals, np.arange(len(self._ends)) - self._silent_for, axis=1)
        return np.where(self._present, np.diff(np.nan_to_num(held), axis=1, prepend=0.0), np.nan)

    @cached_property
    def _values(self) -> Floats:
        """Each report's count for one period: one that makes up for earlier periods is divided among them."""
        made_up = np.pad(np.where(self._never_made_up, 0, self._silent_for), ((0, 0), (1, 0)))[:, :-1]
        values = np.maximum(self._rises, 0) / (1 + made_up)
        holds_earlier = [row for row, part in enumerate(self._parts) if not part.from_new]
        values[holds_earlier, self._present[holds_earlier].argmax(axis=1)] = np.nan
        return values

    @cached_property
    def _holds_only_reports(self) -> NDArray[np.bool_]:
        """False where the file's own row for the whole is above its parts, and so may hold the silent ones."""
        own = np.nan_to_num(self._total.reports.values[-len(self._ends) :], nan=np.inf)
        return own <= 1.01 * np.nansum(self._rises, axis=0) + 0.5

    @cached_property
    def _expected(self) -> Floats:
        """The expected count of each silent period, and zero elsewhere."""
        filled, silent = self._values.copy(), self._silent_for > 0
        for at in np.flatnonzero(silent.any(axis=0)).tolist():
            filled[silent[:, at], at] = np.nan_to_num(self._predicted(filled, at))[silent[:, at]]
        return np.where(silent, filled, 0.0)

    def _predicted(self, values: Floats, at: int) -> Floats:
        """Every place's count in one period, from its earlier ones and the growth of all. NaN with none before."""
        window = values[:, max(at - _USUAL_PERIODS[self._total.period.unit], 0) : at]
        known = np.isfinite(window).sum(axis=1)
        usual = np.where(known > 0, np.nansum(window, axis=1) / np.maximum(known, 1), np.nan)
        compared = np.isfinite(self._values[:, at]) & (known > 0)
        now, before = self._values[compared, at], usual[compared]
        if (
            window.shape[1] == _USUAL_PERIODS["week"] and compared.any()
        ):  # the end of a spike is no fall for all
            calm = np.maximum(np.nanmedian(window[compared], axis=1), now)
            before = np.where(before > _GROWTH_LIMIT * calm + _PRIOR_COUNT, calm, before)
        now = np.minimum(now, _GROWTH_LIMIT * before + _PRIOR_COUNT)
        growth = (now.sum() + _PRIOR_COUNT) / (before.sum() + _PRIOR_COUNT)
        return usual * min(max(growth, 1 / _GROWTH_LIMIT), _GROWTH_LIMIT)

    def _dispersion(self, count: int) -> float:
        """The squared relative error of the rule, beyond Poisson noise, on the latest reports."""
        recent = range(max(count - _SPREAD_PERIODS, 1), count)
        predicted = np.array([self._predicted(self._values, at) for at in recent]).T
        came = self._values[:, recent.start : count]
        if not came.size or not (known := np.isfinite(predicted) & np.isfinite(came)).any():
            return 1.0
        predicted, came = predicted[known], came[known]
        weights = 1 / (predicted + _PRIOR_COUNT) ** 2
        excess = (weights * ((came - predicted) ** 2 - predicted)).sum() / (weights @ predicted**2 + 1e-9)
        return float(np.clip(excess, _LEAST_DISPERSION, _MOST_DISPERSION))

    def _newcomers(self, still_silent: NDArray[np.bool_], count: int) -> Floats:
        """The counts of places that began just as others fell silent, as when a district is split or renamed."""
        stops = still_silent[still_silent.any(axis=1)].argmax(axis=1)
        begun = np.isin(self._present.argmax(axis=1), stops)
        return np.nansum(self._values[begun, :count], axis=0)
