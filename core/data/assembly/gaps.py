"""What a date with no count means in a table of new counts: zero, not reported, or covered by the next report.

Each gap is judged by the table's habits and by the reports around it. No count is added unless the user asks
for estimates. All gaps of all regions are judged at once.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.data.assembly.calendars import Calendar, schedules
from core.data.assembly.neighbours import Gaps
from core.data.formats.cells import Codes, Mask
from core.data.period import MONTH, Period, add_days
from core.data.series import Dates, Floats

FEW = 5.0  # under this many a report, a missing date may well have had none
_LONGEST_DAYS, _LONGEST_PERIODS = 28, 6
_HABITUAL_GAPS = 10  # so many gaps among small counts show that a table leaves out its zeros


class Habits(NamedTuple):
    """What the user chose for missing dates, and what the table shows of how it writes a zero."""

    rule: str = ""  # "zero", "unknown", "estimate", or nothing to go by the evidence
    zeros: int = 0  # cells of zero among these counts
    zero_rows: int = 0  # the same for the table's main counts, which decide whether a row is written
    across: bool = False  # dates run across, so a cell stands whether or not there is anything to say
    withheld: bool = False  # an empty cell may hide a small count
    totalled: bool = False  # the new counts are the rises of published totals
    dhis2: bool = False  # the table comes from a system that stores no zeros
    last: np.datetime64 | None = None  # the table's last date with any count
    months: Period = MONTH  # those of its calendar
    covered: tuple[np.datetime64, ...] = ()  # periods that the table says are in a later one's count


@dataclass(frozen=True, eq=False)
class Filled:
    """New counts by row and date, with known zeros and any estimates among them.

    `abrupt` lists rows that were carried on with zeros although the table has no other gap to show that habit.
    """

    dates: Dates
    new: Floats
    estimated: Mask
    unreported: Mask
    zeroed: bool = False
    abrupt: tuple[int, ...] = ()


class _Verdicts(NamedTuple):
    """Missing cells, and the count that each one gets. NaN is not reported."""

    rows: Codes
    days: Dates
    counts: Floats
    estimated: bool = False


def longest_gap(step: float) -> float:
    """The most days that are estimated, or waited for, between reports this many days apart."""
    return max(_LONGEST_DAYS, _LONGEST_PERIODS * step)


def fill(
    dates: Dates, new: Floats, habits: Habits, blanks: Mask | None = None, lost: Filled | None = None
) -> Filled | None:
    """Judge the missing dates in `new`, of shape (rows, dates). None if there is nothing to change or to tell.

    `blanks` are the cells that the file has but leaves empty. `lost` is the outcome for another measure in the
    same rows: a date that is unknown there is so here.
    """
    known = np.isfinite(new)
    blanks = np.zeros(new.shape, dtype=bool) if blanks is None else blanks
    found: list[_Verdicts] = []
    abrupt: list[int] = []
    for rows, columns, calendar in schedules(dates, new, known | blanks, habits.months):
        whole = len(rows) == len(new) and len(columns) == len(dates)
        part = (slice(None),) if whole else np.ix_(rows, columns)
        if calendar.periods[-1] < len(columns) and known[part].all():
            continue
        judge = _Judge(calendar, new[part], blanks[part], habits)
        inner, outer = judge.inside(lost, rows), judge.outside()
        found += [one._replace(rows=rows[one.rows]) for one in (*inner, *outer) if len(one.rows)]
        if outer and not (habits.rule or habits.across or habits.dhis2 or judge.small_gaps):
            ended = np.unique(rows[outer[0].rows])
            abrupt += ended[known[ended].sum(axis=1) >= 5].tolist()
    if not found:
        return None
    wider = np.union1d(dates, np.concatenate([_distinct(one.days) for one in found]))
    slot = np.zeros(int(np.ptp(wider.astype(int))) + 1, np.intp)
    slot[(wider - wider[0]).astype(int)] = np.arange(len(wider))
    if len(wider) == len(dates):
        values = new.copy()
    else:
        values = np.full((len(new), len(wider)), np.nan)
        values[:, np.searchsorted(wider, dates)] = new
    estimated, unreported = np.zeros(values.shape, bool), np.zeros(values.shape, bool)
    for one in found:
        places = one.rows, slot[(one.days - wider[0]).astype(int)]
        values[places], estimated[places], unreported[places] = (
            one.counts,
            one.estimated,
            np.isnan(one.counts),
        )
    zeroed = any(not one.estimated and one.counts[0] == 0 for one in found)
    return Filled(wider, values, estimated, unreported, zeroed, tuple(abrupt))


def _distinct(days: Dates) -> Dates:
    return add_days(days.min(), np.flatnonzero(np.bincount((days - days.min()).astype(int))))


class _Judge:
    """The gaps in rows that keep one calendar."""

    def __init__(self, calendar: Calendar, new: Floats, blanks: Mask, habits: Habits) -> None:
        self.calendar, self.new, self.habits = calendar, new, habits
        self.known = np.isfinite(new)
        self.first, self.last = (
            self.known.argmax(axis=1),
            new.shape[1] - 1 - self.known[:, ::-1].argmax(axis=1),
        )
        self.filled: Mask = np.asarray(self.known.any(axis=1))
        self.days = calendar.dated(np.arange(calendar.periods[-1] + 1))
        self.blanks = np.zeros((len(new), len(self.days)), dtype=bool)
        self.blanks[:, calendar.periods] = blanks
        self.small_gaps = 0
        self.absent_is_zero = not habits.zero_rows and not habits.totalled
        self.blank_is_zero = not (habits.zeros or habits.withheld or habits.totalled) and habits.across

    def inside(self, lost: Filled | None, own_rows: Codes) -> list[_Verdicts]:
        """The missing dates between each row's first report and its last."""
        periods, habits = self.calendar.periods, self.habits
        spans = periods[self.last] - periods[self.first]
        patchy = np.flatnonzero(self.filled & (spans >= self.known.sum(axis=1)))
        if not len(patchy):
            return []
        gaps = Gaps(self.calendar, self.new, patchy)
        rows, days = gaps.rows[gaps.after][gaps.own], self.days[gaps.missing]
        blank = self.blanks[rows, gaps.missing]
        missing = blank | ~self._monthly(gaps)[gaps.own]
        off_season = gaps.off_season(self.days, self.calendar.periods[self.known.any(axis=0)])[gaps.own]
        if habits.covered:
            missing &= ~np.isin(days, habits.covered)
        if habits.rule in ("zero", "unknown"):
            zero = np.full(len(rows), habits.rule == "zero")
        else:
            zero = self._zeros(gaps, blank) & ~_among(lost, own_rows[rows], days)
            zero &= ~off_season
        zero &= missing
        unknown = missing & ~zero
        if unknown.any() and self.calendar.step == 1:
            unknown &= ~gaps.routine()
        if habits.rule != "unknown" and not habits.dhis2:
            # Weekly and monthly returns count their own period, so there it takes more to show a catch-up.
            daily = self.calendar.step == 1
            least = FEW if daily else 4 * FEW
            possible = (
                unknown & (~blank | daily | habits.totalled) & (gaps.counts[gaps.after] > least)[gaps.own]
            )
            possible &= ~off_season
            if possible.any():
                unknown &= ~(possible & gaps.caught_up(least)[gaps.own])
        found = [_Verdicts(rows[zero], days[zero], np.zeros(zero.sum()))]
        if habits.rule == "estimate":
            short = gaps.lengths * self.calendar.step <= longest_gap(self.calendar.step)
            chosen = unknown & short[gaps.own]
            digits = 0 if (gaps.counts == np.rint(gaps.counts)).all() else 2
            found.append(_Verdicts(rows[chosen], days[chosen], gaps.estimates()[chosen].round(digits), True))
            unknown &= ~chosen
        return [*found, _Verdicts(rows[unknown], days[unknown], np.full(unknown.sum(), np.nan))]

    def _monthly(self, gaps: Gaps) -> Mask:
        """The gaps that are only the length of a month, in a series that changes to weeks or days."""
        if self.calendar.step >= 28 or gaps.lengths.max() * self.calendar.step < 21:
            return np.zeros(len(gaps.after), dtype=bool)
        month_end = (MONTH.ends(self.days) == self.days)[gaps.periods]
        apart = np.diff(self.days[gaps.periods].astype(int), prepend=0)
        month = month_end & np.roll(month_end, 1) & (apart >= 28) & (apart <= 31)
        return (month | (np.roll(month, 1) & (apart <= 31)))[gaps.after]

    def _zeros(self, gaps: Gaps, blank: Mask) -> Mask:
        """The missing dates among small counts, in a table that does not write its zeros."""
        before, after = gaps.counts[gaps.after - 1].clip(0), gaps.counts[gaps.after].clip(0)
        level = np.sqrt(before * after)
        small = (np.minimum(before, after) < FEW) & (level < 2 * FEW)
        habits, self.small_gaps = self.habits, int(small.sum())
        if not habits.totalled:  # a stray zero among very many gaps does not make a habit
            self.absent_is_zero |= 20 * habits.zero_rows < (small[gaps.own] & ~blank).sum()
            if not habits.zeros and not habits.withheld and blank.any():
                self.blank_is_zero |= len(np.unique(gaps.own[blank & small[gaps.own]])) > 2
        if self.small_gaps >= _HABITUAL_GAPS:
            small |= level < 3 * FEW
        return small[gaps.own] & np.where(blank, self.blank_is_zero, self.absent_is_zero)

    def outside(self) -> list[_Verdicts]:
        """Zeros after a row's last report, and in the empty cells before its first, where the table omits zeros."""
        habits, periods = self.habits, self.calendar.periods
        told = habits.rule == "zero"
        if habits.rule == "unknown" or not (told or self.absent_is_zero or self.blank_is_zero):
            return []
        rows, numbers = np.arange(len(self.new))[:, None], np.arange(len(self.days))
        after = (numbers > periods[self.last][:, None]) & self.filled[:, None]
        if habits.last is not None:
            after &= self.days <= habits.last
        before = (numbers < periods[self.first][:, None]) & self.blanks & self.filled[:, None]
        if not told:
            if not (
                self.new <= (FEW if habits.dhis2 else 2)
            ).any():  # with no small count, none needed a zero
                return []
            near = np.arange(3)
            ending = np.nanmean(
                np.where(self.filled[:, None], self.new[rows, (self.last[:, None] - near).clip(0)], 0), axis=1
            )
            has_blanks = (after & self.blanks).any(axis=1)
            after &= ((ending < FEW) & np.where(has_blanks, self.blank_is_zero, self.absent_is_zero))[:, None]
            firsts = self.new[rows, self.first[:, None]]
            before &= (firsts < FEW) & self.blank_is_zero
            if (
                habits.dhis2 or self.small_gaps >= _HABITUAL_GAPS
            ):  # a first outbreak of a disease that is rare here
                rare = np.nanmedian(self.new) < 2 * FEW
                earlier = (
                    (numbers < periods[self.first][:, None]) & self.filled[:, None] & self.absent_is_zero
                )
                before |= earlier & (rare | (firsts < 2 * FEW))
        cells = (np.nonzero(after), np.nonzero(before))
        return [_Verdicts(own, self.days[at], np.zeros(len(own))) for own, at in cells]


def _among(lost: Filled | None, rows: Codes, days: Dates) -> Mask:
    if lost is None:
        return np.zeros(len(rows), dtype=bool)
    at = np.searchsorted(lost.dates, days).clip(max=len(lost.dates) - 1)
    return (lost.dates[at] == days) & (lost.estimated[rows, at] | lost.unreported[rows, at])
