"""What the reports on each side of a gap say about its missing dates."""

from functools import cached_property

import numpy as np

from core.data.assembly.calendars import Calendar
from core.data.formats.cells import Codes, Mask
from core.data.series import Dates, Floats

_NEAR = 4  # reports on each side that say what is usual
_WEEK_20, _WEEK_40 = 138, 278  # the days of the year on which they end
_Side = tuple[Codes, Floats, Floats]


class Gaps:
    """The reports of some rows, end to end. Gap g lies before report `after[g]`.

    `missing` holds the period of every missing date, and `own` its gap.
    """

    def __init__(self, calendar: Calendar, new: Floats, patchy: Codes) -> None:
        rows, columns = np.nonzero(np.isfinite(new[patchy]))
        self.rows, self.periods = patchy[rows], calendar.periods[columns]
        self.counts = new[self.rows, columns]
        steps = np.where(np.diff(self.rows, prepend=-1) == 0, np.diff(self.periods, prepend=0), 0)
        self.after = np.flatnonzero(steps > 1)
        self.lengths = steps[self.after] - 1
        self.own = np.repeat(np.arange(len(self.after)), self.lengths)
        ahead = np.cumsum(self.lengths)[self.own] - np.arange(len(self.own))
        self.missing = self.periods[self.after][self.own] - ahead
        # A first report, or one after a gap, may hold more than its own period.
        self._plain = np.flatnonzero((steps == 1) & (self.counts >= 0))

    @cached_property
    def _before(self) -> _Side:
        return self._side(-1)

    @cached_property
    def _beyond(self) -> _Side:
        return self._side(1)

    def _side(self, way: int) -> _Side:
        """For each gap, how many plain reports are near it on one side, their mean, and their middle."""
        rows, at = self.rows[self._plain], np.searchsorted(self._plain, self.after)
        edge = np.searchsorted(rows, self.rows[self.after], "left" if way < 0 else "right")
        low, high = (np.maximum(at - _NEAR, edge), at) if way < 0 else (at, np.minimum(at + _NEAR, edge))
        sums = (np.append(0.0, np.cumsum(values[self._plain])) for values in (self.counts, self.periods))
        level, middle = ((total[high] - total[low]) / np.maximum(high - low, 1) for total in sums)
        return (high - low).astype(np.intp), level, middle

    def _usual(self, periods: Codes, gaps: Codes, beyond: _Side) -> Floats:
        """The expected count in each period, interpolated in logs between the means on the two sides of its gap."""
        (left, low, start), (right, high, end) = (
            [values[gaps] for values in side] for side in (self._before, beyond)
        )
        share = np.where((left > 0) & (right > 0), (periods - start) / np.maximum(end - start, 1), right > 0)
        return np.expm1((1 - share) * np.log1p(low) + share * np.log1p(high))

    def routine(self) -> Mask:
        """The missing days whose weekday is missing for three weeks running, or in both weeks of two."""
        rows, short = self.rows[self.after][self.own], self.lengths[self.own] < 7
        width = int(self.periods.max()) + 30
        places = rows * width + self.missing
        listed = np.append(places[short], np.iinfo(np.intp).max)
        ahead = self.periods[self.after][self.own] - self.missing
        back, on = -7 * ((self.lengths[self.own] - ahead) // 7 + 1), 7 * ((ahead + 6) // 7)  # out of the gap
        far, last, following, later = (
            listed[np.searchsorted(listed, places + shift)] == places + shift
            for shift in (back - 7, back, on, on + 7)
        )
        first, final = np.searchsorted(self.rows, rows), np.searchsorted(self.rows, rows, "right") - 1
        weeks = (self.missing - self.periods[first]) // 7 + (self.periods[final] - self.missing) // 7 + 1
        twice = (weeks == 2) & (last | following)
        return (last & (far | following)) | (following & later) | twice

    def off_season(self, days: Dates, reported: Codes) -> Mask:
        """The long gaps that come at one time each year, or from week 21 to 39: the source is not running then.

        `days` dates each period, and `reported` are those in which any row has a count. A rare disease has long gaps
        too, but at any time.
        """
        starts, ends = (days[self.periods[at]] for at in (self.after - 1, self.after))
        found = np.zeros(len(self.after), dtype=bool)
        others = np.diff(np.searchsorted(reported, self.periods[[self.after - 1, self.after]]), axis=0)[0] - 1
        span = (ends - starts).astype(int)
        long = np.flatnonzero((span >= 84) & (span <= 300) & (others <= 0.3 * self.lengths))
        left, back = ((at[long] - at[long].astype("datetime64[Y]")).astype(int) for at in (starts, ends))
        found[long] = (np.abs(left - _WEEK_20) <= 10) & (np.abs(back - _WEEK_40) <= 7)
        rows = self.rows[self.after][long]
        for own in np.split(np.arange(len(long)), np.flatnonzero(np.diff(rows)) + 1):
            if len(own) > 1:
                usual = (np.abs(left[own] - np.median(left[own])) <= 8) & (
                    np.abs(back[own] - np.median(back[own])) <= 8
                )
                found[long[own]] = usual if usual.mean() >= 0.75 else found[long[own]] & (len(own) < 3)
        return found

    def estimates(self) -> Floats:
        """The count of each missing date, given that the report after its gap is an ordinary one."""
        reports, level, middle = self._beyond
        level = (reports * level + self.counts[self.after].clip(0)) / (reports + 1)
        middle = (reports * middle + self.periods[self.after]) / (reports + 1)
        return self._usual(self.missing, self.own, (reports + 1, level, middle))

    def caught_up(self, least: float) -> Mask:
        """The gaps whose next report is nearer to the sum of their periods than to one period's count.

        Where fewer than `least` a report are usual, chance alone would often look like that.
        """
        usual = self._usual(self.periods[self.after], np.arange(len(self.after)), self._beyond)
        due = np.bincount(self.own, self._usual(self.missing, self.own, self._beyond), len(self.after))
        return (usual >= least) & (self.counts[self.after] >= usual + 0.5 * due)
