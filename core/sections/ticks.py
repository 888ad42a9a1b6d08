"""Round dates and readable numbers for an axis, the same on screen and on paper."""

import math
from datetime import date, timedelta

from core.data.calendars import month_name
from core.data.period import DAY, Period
from core.text import words
from core.text.i18n import tr

EPOCH = date(1970, 1, 1)
_LONGEST_STEP = {"week": 182, "month": 365}  # in days; ticks that lie further apart name years


def date_at(number: float) -> date:
    return EPOCH + timedelta(days=round(min(max(number, -100_000), 1_000_000)))


def date_ticks(low: float, high: float, most: int, period: Period = DAY) -> list[tuple[float, str]]:
    """At most about `most` round dates between two positions, with their labels."""
    first, last, wanted = date_at(math.ceil(low)), date_at(math.floor(high)), (high - low) / max(most, 2)
    if not period.daily and wanted <= _LONGEST_STEP[period.unit]:
        return _period_ticks(first, last, wanted, period)
    if period.local_calendar and 14 < wanted <= _LONGEST_STEP["month"] and not period.daily:
        return _period_ticks(first, last, wanted, period.months)
    if wanted <= 14:
        step = next(days for days in (1, 2, 7, 14) if wanted <= days)
        first += timedelta(days=-first.weekday() % 7 if step >= 7 else 0)
        dates = [first + timedelta(days=n) for n in range(0, (last - first).days + 1, step)]
    else:
        step = next(
            (months for months in (1, 2, 3, 6, 12) if wanted <= 30.5 * months), 12 * int(wanted / 365 + 1)
        )
        months = range(12 * first.year + first.month - 1, 12 * last.year + last.month)
        dates = [d for n in months if n % step == 0 and (d := date(n // 12, n % 12 + 1, 1)) >= first]
    ticks = []
    for index, when in enumerate(dates):
        month = words.month_name(when.month, short=True)
        year = f" {when.year}" if not index or when.year != dates[index - 1].year else ""
        ticks.append(
            (float((when - EPOCH).days), f"{when.day} {month}{year}" if wanted <= 14 else month + year)
        )
    return ticks


def _period_ticks(first: date, last: date, wanted: float, period: Period) -> list[tuple[float, str]]:
    """Weeks by their number, over the month in which they end. Months by their name."""
    steps = (1, 2, 4, 13, 26) if period.unit == "week" else (1, 2, 3, 6, 12)
    step = next((n for n in steps if wanted <= n * period.days), steps[-1])
    ticks, shown_year = [], 0
    for end in period.calendar(first, last).tolist():
        year, number = period.number(end)
        if end > last or (number - 1) % step or (number == 53 and step > 1):
            continue
        if period.unit == "week":
            label = "\n".join([tr("W{week}", week=number), period.months.label(end)])
        else:
            label = month_name(period.local_calendar, number, short=True) + (
                "" if year == shown_year else f" {year}"
            )
        ticks.append((float((end - EPOCH).days), label))
        shown_year = year
    return ticks


def number_label(value: float) -> str:
    """A tick's number: 20,000 or 1.5 million, never 2e4."""
    if abs(value) >= 1e12:
        return tr("{value:.6g} trillion", value=value / 1000000000000.0)
    if abs(value) >= 1e9:
        return tr("{value:.6g} billion", value=value / 1000000000.0)
    if abs(value) >= 1e6:
        return tr("{value:.6g} million", value=value / 1000000.0)
    return words.count(value) if abs(value) >= 1000 else words.decimal(round(value, 12) + 0.0, 6)
