"""The share of a period's count that is in at each age: a chain ladder, weighted to recent reports and shrunk.

Time runs in the series' own periods. A snapshot is the state of the counts a whole number of periods before the
day of the nowcast, so that reports which come some days after their week ends need no special care.
"""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.special import ndtr

from core.data.period import Period, add_days
from core.data.series import Dates, Floats
from core.data.triangle import Triangle

Mask = NDArray[np.bool_]


class Scale(NamedTuple):
    """In periods, or in cases."""

    history: int  # periods learned from
    ages: int  # the longest delay allowed for
    memory: float  # the half-life of a snapshot's weight
    cap: float  # the most cases that one period counts as, since delays vary from period to period
    block: int  # periods whose errors are measured together


SCALES = {
    "day": Scale(240, 112, 10.0, 30.0, 7),
    "week": Scale(156, 27, 5.0, 100.0, 1),
    "month": Scale(48, 13, 4.0, 100.0, 1),
}
_LONG_MEMORY, _LONG_SHARE = 8.0, 0.1  # a second, slower decay, on which sparse series rest
_BUSY = 30  # reports in a usual snapshot, beyond which one with none was a missed edition
_LONGEST_OUTAGE = 8  # snapshots
_SMALL_COUNT = 5.0  # added to a count before its gain is taken as a share of it
_FIRST_GAIN = 0.1  # the share that any period may gain on the evidence of one or two editions
_YOUNG = 4.0  # a record has at least so many half-lives, since delays change fast as an outbreak is noticed
_VAGUE_CASES, _VAGUE_SPREAD = 1.0, 1.1  # the weight of the vague delay, and the deviation of its log


@dataclass(frozen=True, eq=False)
class Ladder:
    """`cumulative[t, a]` is the count of period t at age a. Beyond the present, it stays as it now stands."""

    ends: Dates
    cumulative: Floats  # of additions only
    removed: Floats  # likewise, of downward corrections
    seen: Mask  # for each period, whether the snapshot at which it has age 0 was taken
    scale: Scale

    @property
    def ages(self) -> NDArray[np.int64]:
        """Each period's age at the last snapshot that was taken. Negative for those after it."""
        return np.flatnonzero(self.seen)[-1] - np.arange(len(self.ends))


class Shares(NamedTuple):
    """By age: the share that is in, and the variance of its logit from estimation alone."""

    reported: Floats
    variance: Floats


def ladder_of(triangle: Triangle, period: Period, last: date, day: date, seen: Mask | None = None) -> Ladder:
    """The periods up to the one that ends on `last`, as known on `day`. The triangle holds no later report."""
    scale = SCALES[period.unit]
    ends = period.following(last, np.arange(1 - scale.history, 1))
    snapshots = add_days(ends, (day - last).days)
    if len(triangle.editions):  # which may come a day or two late, so each goes to the nearest snapshot
        waited = (day - triangle.editions[-1].item()).days % round(period.days)
        snapshots = add_days(snapshots, max(int(period.days // 2) - waited, 0))
    own = triangle.of(
        (triangle.dates > np.datetime64(period.shifted(ends[0], -1))) & (triangle.dates <= ends[-1])
    )
    rows, columns = np.searchsorted(ends, own.dates), np.searchsorted(snapshots, own.reported)
    ages = np.maximum(columns - rows, 0)
    inside = ages < scale.ages
    added, removed = (
        np.bincount((rows * scale.ages + ages)[inside], part[inside], len(ends) * scale.ages).reshape(
            len(ends), -1
        )
        for part in (np.maximum(own.counts, 0), np.maximum(-own.counts, 0))
    )
    if seen is None:
        seen = _seen(triangle, snapshots, np.bincount(columns, np.abs(own.counts), len(ends)), period)
    return Ladder(ends, added.cumsum(axis=1), removed.cumsum(axis=1), seen, scale)


def _seen(triangle: Triangle, snapshots: Dates, reports: np.ndarray, period: Period) -> Mask:
    if len(triangle.editions):
        taken = triangle.editions[triangle.editions >= snapshots[0]]
        return np.bincount(np.searchsorted(snapshots, taken), minlength=len(snapshots)) > 0
    seen = snapshots >= triangle.reported.min()
    if period.unit != "day":  # a day with no reports is a weekend
        made = np.flatnonzero(reports)
        for at in np.flatnonzero(reports == 0):
            before = made[made < at][-3:]
            if len(before) > 1 and np.median(reports[before]) >= _BUSY and at - before[-1] <= _LONGEST_OUTAGE:
                seen[at] = False
    return seen


def mean_delay(ladder: Ladder) -> float:
    """In periods, of the reports so far and one more at half a period."""
    added = np.diff(ladder.cumulative.sum(axis=0), prepend=0.0)
    return float((added @ np.arange(len(added)) + 0.5) / (added.sum() + 1.0))


def vague_shares(ladder: Ladder) -> Floats:
    """A log-normal delay about the mean of those seen. It stands in for the ages that an outbreak has not reached."""
    shares = ndtr(np.log(np.arange(1, ladder.scale.ages + 1) / (mean_delay(ladder) + 0.5)) / _VAGUE_SPREAD)
    return shares / shares[-1]


def reported_shares(
    ladder: Ladder,
    prior: Floats | None = None,
    cases: float = _VAGUE_CASES,
    every: int = 1,
    patience: float = 1.0,
) -> Shares:
    """Each age is linked to the next at which the same periods were seen, from the oldest age down.

    `prior` has the shares that so many pseudo-`cases` follow. With `every`, only each such snapshot is used,
    counted back from the present: 7 gives those of the same weekday. `patience` multiplies the half-life.
    """
    prior = vague_shares(ladder) if prior is None else prior
    count, oldest = ladder.cumulative.shape
    taken = np.flatnonzero(ladder.seen & ((count - 1 - np.arange(count)) % every == 0))
    ages = np.arange(oldest)
    rows = taken[:-1, None] - ages
    later = np.minimum(ages + np.diff(taken)[:, None], oldest - 1)
    before, after = (np.where(rows >= 0, ladder.cumulative[rows, at], 0.0) for at in (ages, later))
    weights = recency(ladder, taken[1:], patience)[:, None] / (1 + after / ladder.scale.cap)
    numerators, after = (weights * before).sum(axis=0), weights * after
    shares, variance = np.ones(oldest), np.zeros(oldest)
    for age in range(oldest - 2, -1, -1):
        step = min(age + every, oldest - 1)
        total = after[:, age] @ (1 / shares[later[:, age]])
        share = (numerators[age] + cases * prior[age] * shares[step] / prior[step]) / (total + cases)
        shares[age] = min(max(share, 1e-6), 1.0)
        variance[age] = 1 / (numerators[age] + cases * prior[age] + 0.5)
    return Shares(shares, variance)


def most_shown(ladder: Ladder) -> Floats:
    """For each of the last periods, the most that editions have shown a count of its age and size to gain.

    What was seen only once may have been a corrected slip. So the second largest gain counts, and until there are
    three to compare, no period is lifted above the highest of those before it.
    """
    size, taken = ladder.scale.ages, np.flatnonzero(ladder.seen)[:-1]
    ages, standing = np.clip(ladder.ages[-size:], 0, size - 1), ladder.cumulative[:, -1]
    rows = taken[:, None] - ages
    then = ladder.cumulative[rows, ages]
    gains = np.sort(np.where(rows >= 0, (standing[rows] - then) / (then + _SMALL_COUNT), 0.0), axis=0)
    most = gains[-2 if len(taken) > 2 else -1] * (standing[-size:] + _SMALL_COUNT)
    if len(taken) <= 2:
        before = sliding_window_view(standing[:-1], 3 * ladder.scale.block).max(axis=1)[-size:]
        most = np.minimum(most, np.maximum(before - standing[-size:], _FIRST_GAIN * standing[-size:]))
    return np.floor(most)


def recency(ladder: Ladder, snapshots: NDArray[np.int64], patience: float = 1.0) -> Floats:
    """The weights of some snapshots, from 1 for the last."""
    first, last = np.flatnonzero(ladder.seen)[[0, -1]]
    back = (last - snapshots) / (patience * min(ladder.scale.memory, 1 + (last - first) / _YOUNG))
    return (1 - _LONG_SHARE) * 0.5**back + _LONG_SHARE * 0.5 ** (back / _LONG_MEMORY)
