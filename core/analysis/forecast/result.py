"""An outlook as weeks counted from the as-of date, with the daily figures that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from core.analysis.forecast.outlook import Estimate, Outlook, estimate_of
from core.analysis.scoring import MEDIAN, QUANTILES
from core.data.period import add_days
from core.data.series import Dates, Floats, Series
from core.errors import UserError
from core.text.i18n import tr


@dataclass(frozen=True, eq=False)
class Forecast:
    """For a running total, figures are new counts. For a level or a rate, they are its value at the period's end."""

    series: Series  # up to the as-of date
    as_of: date
    weekly: Floats  # a row for each week, a column for each of `QUANTILES`
    latest: float  # the last week's cleaned count, or the last level
    members: Mapping[str, Floats]  # each member's own figure for each week; NaN beyond its reach
    weights: Mapping[str, Floats]
    notes: tuple[str, ...]  # what the user should know about the data behind it
    outlook: Outlook  # which all of this is read from

    @property
    def level(self) -> bool:
        return self.series.level

    @property
    def weeks(self) -> int:
        return len(self.weekly)

    @property
    def days(self) -> Dates:
        """The dates of `daily` and of `paths`."""
        return add_days(np.array(self.as_of, "datetime64[D]"), np.arange(1, 7 * self.weeks + 1))

    @property
    def week_ends(self) -> Dates:
        return self.days[6::7]

    @cached_property
    def daily(self) -> Floats:
        """Quantiles of each day's report, weekday pattern included."""
        quantiles = np.quantile(self.paths(2000), QUANTILES, axis=0, method="nearest").T
        if self.level:
            quantiles[6::7] = self.weekly
        return quantiles

    def week(self, number: int) -> Estimate:
        """Week 1 is the seven days after the as-of date."""
        if not 1 <= number <= self.weeks:
            raise UserError(
                tr(
                    "This forecast covers weeks 1 to {weeks}, not week {number}.",
                    weeks=self.weeks,
                    number=number,
                )
            )
        return estimate_of(self.weekly[number - 1])

    def total(self, weeks: int = 2) -> Estimate:
        """The new counts of the next weeks together or, for a level, the number at their end.

        The central figure is the sum of the weeks' medians.
        """
        last = self.week(weeks)
        if self.level or weeks == 1:
            return last
        totals = weekly_paths(self.outlook, weeks).sum(axis=1)
        _, low, high = estimate_of(np.quantile(totals, QUANTILES, method="nearest"))
        return Estimate(float(np.clip(self.weekly[:weeks, MEDIAN].sum(), low, high)), low, high)

    def paths(self, count: int = 1000, seed: int = 0, reported: bool = True) -> Floats:
        """Possible futures, a row for each and a column for each of `days`. By week they follow `weekly`.

        They are whole counts as they might be reported. Without `reported` they are the smooth pace beneath,
        with no weekday pattern or day-to-day scatter.
        """
        return _after_as_of(self.outlook, self.outlook.daily_paths(count, seed, reported), 7 * self.weeks)


def weekly_paths(outlook: Outlook, weeks: int) -> Floats:
    """Shape (paths, weeks). A month's count is shared between its weeks, which then scatter only by chance."""
    if outlook.period.unit == "week":
        return outlook.paths[:, :weeks]
    days = _after_as_of(outlook, outlook.daily_paths(len(outlook.paths), reported=True), 7 * weeks)
    return days[:, 6::7] if outlook.series.level else days.reshape(-1, weeks, 7).sum(axis=2)


def _after_as_of(outlook: Outlook, daily: Floats, days: int) -> Floats:
    first = (outlook.as_of - outlook.days[0].item()).days + 1
    return daily[:, np.maximum(first + np.arange(days), 0)]
