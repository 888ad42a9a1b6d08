"""The period that a count covers: a day, a week or a calendar month. Each is dated by its last day."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from core.data.calendars import CalendarName, Ints, day_name, month_indices, month_name, month_starts
from core.text import words
from core.text.i18n import retold, said, tr, trc, trn

Dates = NDArray[np.datetime64]
Unit = Literal["day", "week", "month"]
When = date | np.datetime64

_RECENT = 13  # the reports that tell a series' period, which may have changed in its past
_SUNDAY = 6


@dataclass(frozen=True)
class Period:
    """`last_weekday` is the day on which a week ends, from Monday as 0: Sunday in ISO, Saturday in MMWR.

    `local_calendar` is the one whose months it keeps, and in which it is numbered and named.
    """

    unit: Unit = "day"
    last_weekday: int = _SUNDAY
    local_calendar: CalendarName = ""

    @property
    def daily(self) -> bool:
        return self.unit == "day"

    @property
    def monthly(self) -> bool:
        return self.unit == "month"

    @property
    def months(self) -> "Period":
        """The months of the same calendar."""
        return Period("month", local_calendar=self.local_calendar)

    def weeks_to(self, day: date) -> "Period":
        """The weeks, in the same calendar, that end on a day's weekday."""
        return replace(self, unit="week", last_weekday=day.weekday())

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
            return self._month_ends(month_indices(self.local_calendar, days))
        if self.unit == "week":
            return add_days(days, (self.last_weekday - weekdays(days)) % 7)
        return days

    def _month_ends(self, indices: Ints) -> Dates:
        return add_days(month_starts(self.local_calendar, indices + 1), -1)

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
            return self._month_ends(month_indices(self.local_calendar, np.asarray(end)) + periods)
        return add_days(np.asarray(end), periods * int(self.days))

    def reported_for(self, dates: Dates) -> Dates:
        """The last day of the period that each of a run of reports closes.

        That is the period that holds it or, where two weekly reports would share one, that which ends nearest to it.
        Reports that are more frequent than the periods keep their own dates.
        """
        ends = self.ends(dates)
        if len(np.unique(ends)) < len(ends) and self.unit == "week" and ends[-1] == dates[-1]:
            ends = self.ends(add_days(dates, -3))
        return ends if len(np.unique(ends)) == len(ends) else dates

    def previous(self, dates: Dates) -> Dates:
        """The last day of the period before that of each date."""
        if self.monthly:
            return self._month_ends(month_indices(self.local_calendar, dates) - 1)
        return add_days(self.ends(dates), -int(self.days))

    def calendar(self, first: When, last: When) -> Dates:
        """The last day of every period from the one that holds `first` to the one that holds `last`."""
        count = round((self.end(last) - self.end(first)).days / self.days) + 1
        return self.following(first, np.arange(max(count, 0)))

    def number(self, when: When) -> tuple[int, int]:
        """The year, and the week or month in it. Week 1 is the first with four days in the year.

        That one rule gives ISO, MMWR and DHIS2 weeks, which differ only in the day on which they end.
        """
        years, numbers = self.numbers(np.array([when], "datetime64[D]"))
        return int(years[0]), int(numbers[0])

    def numbers(self, dates: Dates) -> tuple[Ints, Ints]:
        """`number` for many dates at once."""
        if self.monthly:
            months = month_indices(self.local_calendar, dates)
            return months // 12, months % 12 + 1
        middles = add_days(Period("week", self.last_weekday).ends(dates), -3)
        years = month_indices(self.local_calendar, middles) // 12
        return years, (middles - month_starts(self.local_calendar, 12 * years)).astype(np.int64) // 7 + 1

    @retold("period-name")
    def name(self, when: When, year: bool = True) -> str:
        """The period that holds a date: 22 March 2020, week 51 of 2025, or December 2025."""
        if self.unit == "day":
            return (
                day_name(self.local_calendar, self.end(when), year)
                if self.local_calendar
                else words.day(when, year)
            )
        of_year, number = self.number(when)
        if self.unit == "month":
            month = month_name(self.local_calendar, number)
            text = trc("date", "{month} {year}", month=month, year=of_year) if year else month
        elif year:
            text = tr("week {number} of {year}", number=number, year=of_year)
        else:
            text = tr("week {number}", number=number)
        return said(text, kind=self.unit)

    @retold("period-dated")
    def dated(self, when: When) -> str:
        """As `name`, and a week with its last day, since few know a week by its number alone.

        A month of another calendar has its last day too, as other dates are Gregorian.
        """
        if self.daily or (self.monthly and self.local_calendar in ("", "thai")):
            return self.name(when)
        end = self.end(when)
        last = words.day(end, year=end.year != self.number(when)[0])
        return said(tr("{week} (to {day})", week=self.name(when), day=last), kind=self.unit)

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
        if self.daily and self.local_calendar:
            return self.name(when)
        year, number = self.months.number(end)
        month = f"{month_name(self.local_calendar, number, short=True)} {year}"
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


def period_of(dates: Dates, stated: Unit | None = None, local_calendar: CalendarName = "") -> Period:
    """The period of reports on these rising dates, from the latest of them.

    Reports that keep no weekly or monthly schedule are by day. `stated` settles it where there are under three.
    """
    period = _schedule(dates[-_RECENT:], stated, Period("month", local_calendar=local_calendar))
    return replace(period, local_calendar=local_calendar) if local_calendar else period


def _schedule(recent: Dates, stated: Unit | None, months: Period) -> Period:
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
        steps.min() >= 28 and (months.ends(recent) == recent).all()
    ):
        return MONTH
    weekly = np.mean(weekdays(recent) == usual) >= 0.75 or np.mean(np.abs(steps - 7) <= 1) >= 0.6
    if not weekly or np.median(steps) < 6:
        return DAY
    # Bulletins that come out a day early or late would put two in one week. Their weeks end with the latest.
    loose = len(np.unique(Period("week", usual).ends(recent))) < len(recent) and steps.min() >= 3
    return Period("week", int(weekdays(recent)[-1]) if loose else usual)
