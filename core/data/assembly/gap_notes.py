"""What the user is told of dates that have no count."""

from functools import lru_cache

import numpy as np

from core.data.dataset import Note
from core.data.series import Dates, Floats, Series
from core.text import words
from core.text.i18n import cached_by_language, tr, trc, trn


def some(dates: Dates) -> str:
    """The first date, and how many others there are."""
    return _some(dates[0], dates[1] if len(dates) == 2 else None, len(dates) - 1)


@cached_by_language(4096)
def _some(first: np.datetime64, second: np.datetime64 | None, more: int) -> str:
    if more < 1:
        return words.day(first)
    if second is not None:
        return trc("two dates", "{first} and {second}", first=words.day(first), second=words.day(second))
    return trn(
        "{first} and {count} more date", "{first} and {count} more dates", more, first=words.day(first)
    )


@lru_cache(maxsize=20_000)
def _iso(day: int) -> str:
    return str(np.datetime64(day, "D"))


def _note(code: str, message: str, region: str, measure: str, dates: Dates) -> Note:
    days = tuple(map(_iso, dates.astype(np.int64).tolist()))
    return Note(code=code, message=message, region=region, measure=measure, dates=days)


def estimated_note(region: str, series: Series, dates: Dates, added: Floats, in_part: bool = False) -> Note:
    """`added` is the estimate on each date. With `in_part`, other parts of the region did report."""
    what, when = series.noun, some(dates)
    if in_part:
        lack = tr(
            "Part of {region} has no count of new {what} for {when}.",
            region=words.region_name(region),
            what=what,
            when=when,
        )
    else:
        lack = tr(
            "{region} has no count of new {what} for {when}.",
            region=words.region_name(region),
            what=what,
            when=when,
        )
    message = words.sentences(
        lack,
        tr(
            "About {count} were estimated from the reports on each side, and are in the totals. Enter the true "
            "counts if you have them.",
            count=words.about(added.sum()),
        ),
    )
    return _note("estimated", message, region, series.measure, dates)


def unreported_note(region: str, series: Series) -> Note:
    """Periods whose counts are unknown, and for which nothing was added."""
    message = tr(
        "{region} has no count of new {measure} for {dates}. Totals hold only what was reported.",
        region=words.region_name(region),
        measure=series.noun,
        dates=some(series.unreported),
    )
    return _note("unreported", message, region, series.measure, series.unreported)


def silent_note(region: str, dates: Dates) -> Note:
    """Periods in which a place reported none of its counts."""
    message = tr(
        "{region} sent no report for {dates}. Totals hold only what was reported.",
        region=words.region_name(region),
        dates=some(dates),
    )
    return _note("unreported", message, region, "", dates)
