"""The period that a count covers: a day, a week or a calendar month. Each is dated by its last day."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from core.text import words
from core.text.i18n import retold, said, tr, trc, trn

Dates = NDArray[np.datetime64]
Unit = Literal["day", "week", "month"]
When = date | np.datetime64

_RECENT = 13  # the reports that tell a series' period, which may have changed in its past
_SUNDAY = 6


@dataclass(frozen=True)
class Period:
    """`last_weekday` is the day on which a week ends, from Monday as 0: Sunday in ISO, Saturday in MMWR."""

    unit: Unit = "day"
    last_weekday: int = _SUNDAY

    @property
    def days(self) -> float:
        """The mean length."""
        return {"day": 1.0, "week": 7.0, "month": 365.25 / 12}[self.unit]

    @property
    def noun(self) -> str:
        """For a sentence that needs no article or adjective with it, as in "per week"."""
        return tr("day") if self.unit == "day" else tr("week") if self.unit == "week" else tr("month")

    @property
    def adjective(self) -> str:
        """In English, for output fields. A sentence for users has a whole form for each unit."""
        return {"day": "daily", "week": "weekly", "month": "monthly"}[self.unit]

    def ends(self, dates: Dates) -> Dates:
        """The last day of the period that holds each date."""
        days = np.asarray(dates, "datetime64[D]")
        if self.unit == "month":
            return last_days(days.astype("datetime64[M]"))
        if self.unit == "week":
            return add_days(days, (self.last_weekday - weekdays(days)) % 7)
        return days

    def end(self, when: When) -> date:
        """The last day of the period that holds a date."""
        return self.ends(np.array([when], "datetime64[D]"))[0].item()

    def start(self, when: When) -> date:
        """The first day of the period that holds a date."""
        return self.shifted(when, -1) + timedelta(1)

    def shifted(self, when: When, periods: int) -> date:
        """The last day of the period so many after the one that holds a date."""
        return self.following(when, np.array([periods]))[0].item()

    def following(self, when: When, periods: NDArray[np.integer]) -> Dates:
        """The last days of the periods so many after the one that holds a date."""
        end = np.datetime64(self.end(when), "D")
        if self.unit == "month":
            return last_days(end.astype("datetime64[M]") + periods.astype("timedelta64[M]"))
        return add_days(np.asarray(end), periods * int(self.days))

    def calendar(self, first: When, last: When) -> Dates:
        """The last day of every period from the one that holds `first` to the one that holds `last`."""
        count = round((self.end(last) - self.end(first)).days / self.days) + 1
        return self.following(first, np.arange(max(count, 0)))

    def number(self, when: When) -> tuple[int, int]:
        """The year, and the week or month in it. Week 1 is the first with four days in the year.

        That one rule gives ISO, MMWR and DHIS2 weeks, which differ only in the day on which they end.
        """
        if self.unit == "month":
            end = self.end(when)
            return end.year, end.month
        middle = Period("week", self.last_weekday).end(when) - timedelta(3)
        return middle.year, (middle.timetuple().tm_yday - 1) // 7 + 1

    @retold("period-name")
    def name(self, when: When, year: bool = True) -> str:
        """The period that holds a date: 22 March 2020, week 51 of 2025, or December 2025."""
        if self.unit == "day":
            return words.day(when, year)
        of_year, number = self.number(when)
        if self.unit == "month":
            month = words.month_name(number)
            text = trc("date", "{month} {year}", month=month, year=of_year) if year else month
        elif year:
            text = tr("week {number} of {year}", number=number, year=of_year)
        else:
            text = tr("week {number}", number=number)
        return said(text, kind=self.unit)

    @retold("period-dated")
    def dated(self, when: When) -> str:
        """As `name`, and a week with its last day, since few know a week by its number alone."""
        if self.unit != "week":
            return self.name(when)
        end = self.end(when)
        last = words.day(end, year=end.year != self.number(when)[0])
        return said(tr("{week} (to {day})", week=self.name(when), day=last), kind="week")

    def between(self, first: When, last: When) -> str:
        """A range of periods. It has its years if they differ, or week 34 to week 26 would run backwards."""
        year = self.number(first)[0] != self.number(last)[0]
        return words.between(self.name(first, year), self.name(last, year))

    def during(self, when: When, year: bool = True) -> str:
        """As `name`, with its preposition: on 22 March 2020, or in week 51 of 2025."""
        if self.unit == "day":
            return tr("on {day}", day=self.name(when, year))
        return tr("in {period}", period=self.name(when, year))

    @retold("period-label")
    def label(self, when: When) -> str:
        """A short name for a table or an axis: 22 Mar 2020, 2025-W51, or Dec 2025."""
        year, number = self.number(when)
        if self.unit == "week":
            return tr("{year}-W{week}", year=year, week=f"{number:02}")
        end = self.end(when)
        month = f"{words.month_name(end.month, short=True)} {end.year}"
        return said(month if self.unit == "month" else f"{end.day} {month}", kind=self.unit)

    def span(self, count: float) -> str:
        """A number of periods: 1 week, 6 months."""
        if self.unit == "day":
            return trn("{count} day", "{count} days", round(count))
        if self.unit == "week":
            return trn("{count} week", "{count} weeks", round(count))
        return trn("{count} month", "{count} months", round(count))


DAY, MONTH = Period("day"), Period("month")


def add_days(dates: Dates, days: int | NDArray[np.integer]) -> Dates:
    """Dates so many days later. NumPy deprecates adding a bare integer to a date."""
    return dates + np.asarray(days).astype("timedelta64[D]")


def weekdays(dates: Dates) -> NDArray[np.int64]:
    """From Monday as 0."""
    return (dates.astype("datetime64[D]").astype(np.int64) + 3) % 7


def last_days(months: Dates) -> Dates:
    return add_days((months + np.timedelta64(1, "M")).astype("datetime64[D]"), -1)


def period_of(dates: Dates, stated: Unit | None = None) -> Period:
    """The period of reports on these rising dates, from the latest of them.

    Reports that keep no weekly or monthly schedule are by day. `stated` settles it where there are under three.
    """
    recent = dates[-_RECENT:]
    if not len(recent):
        return Period(stated or "day")
    usual = int(np.bincount(weekdays(recent), np.arange(len(recent)) + len(recent)).argmax())
    if stated and len(recent) < 3:
        return Period(stated, usual) if stated == "week" else Period(stated)
    steps = np.diff(recent).astype(int)
    if not len(steps):
        return DAY
    if len(steps) > 3 and (steps[-4:] == 7).all():
        return Period("week", int(weekdays(recent)[-1]))
    if np.mean((steps >= 28) & (steps <= 31)) > 0.5 or (
        steps.min() >= 28 and (MONTH.ends(recent) == recent).all()
    ):
        return MONTH
    weekly = np.mean(weekdays(recent) == usual) >= 0.75 or np.mean(np.abs(steps - 7) <= 1) >= 0.6
    return Period("week", usual) if weekly and np.median(steps) >= 6 else DAY
