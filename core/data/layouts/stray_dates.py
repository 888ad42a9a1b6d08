"""A few dates far from all the others, which are most likely typed with the wrong year."""

import contextlib
from datetime import date

import numpy as np

from core.data.choices import Guesses, Question, with_flag
from core.data.columns.dating.date_columns import holds_dates
from core.data.columns.dating.dates import read_dates
from core.data.formats.cells import Column, Mask
from core.data.reading.context import Context
from core.data.series import Dates
from core.errors import UserError
from core.text import words
from core.text.i18n import tr

_MOST_STRAY = 0.1  # of all rows
_NEARLY_A_YEAR = 250  # days
_NEARBY = 62  # days
_LIFETIME = 40 * 365  # days: so early a date is one of birth, or a spreadsheet's zero


def without_stray_dates(context: Context, rows: Mask, dates: Dates, column: Column) -> Mask:
    """The rows less those whose dates look mistyped. The same array, if there are none."""
    if context.choices.lone_date == "keep":
        return rows
    days = dates.view(np.int64)
    first = days[rows].min()
    sizes = np.bincount(days[rows] - first)
    distinct = np.flatnonzero(sizes) + first
    if len(distinct) < 6:
        return rows
    low, high = _bulk(distinct, sizes[sizes > 0])
    stray = rows & ((days < low) | (days > high))
    if stray.any():
        stray &= _look_mistyped(context, days, rows & ~stray, stray, column)
        distinct = np.unique(days[rows & ~stray])
    gaps = np.diff(distinct)
    if len(gaps) > 4 and gaps[-1] > max(90, 10 * np.median(gaps), 4 * gaps[:-1].max()):
        stray |= rows & (days == distinct[-1])
    if not stray.any():
        return rows
    _tell(context, dates, stray, dates[rows & ~stray])
    return rows & ~stray


def _bulk(distinct: np.ndarray, sizes: np.ndarray) -> tuple[int, int]:
    """The first and last day that are left when the few rows beyond long gaps are taken off each end."""
    gaps = np.diff(distinct)
    breaks = np.flatnonzero(gaps > max(90, 10 * np.median(gaps)))
    before, few = np.cumsum(sizes)[breaks], max(_MOST_STRAY * sizes.sum(), min(3, sizes.sum() / 4))
    early, late = breaks[before <= few], breaks[sizes.sum() - before <= few]
    return distinct[early[-1] + 1 if len(early) else 0], distinct[late[0] if len(late) else -1]


def _look_mistyped(context: Context, days: np.ndarray, bulk: Mask, stray: Mask, column: Column) -> Mask:
    """A real return of the disease is far from the rest too, so distance alone does not show a slip."""
    low, high, today = days[bulk].min(), days[bulk].max(), np.datetime64(date.today()).astype(np.int64)
    found = stray & ((days > today + _NEARBY) & (high <= today + _NEARBY) | (days < low - _LIFETIME))
    agreed = np.zeros(len(days), bool)
    for other in _other_dates(context, column):
        known = ~np.isnat(other)
        apart = np.abs(
            other.view(np.int64) - days, where=known & (bulk | stray), out=np.zeros(len(days), np.int64)
        )
        if (known & bulk).any() and np.median(apart[known & bulk]) <= _NEARBY:
            found |= stray & known & (apart > _NEARLY_A_YEAR)
            agreed |= known & (apart <= _NEARBY)
    rows, among = np.flatnonzero(stray & ~found), np.flatnonzero(bulk)
    at = np.searchsorted(among, rows)
    above, below = days[among[(at - 1).clip(0)]], days[among[at.clip(max=len(among) - 1)]]
    # Whole years from both neighbours in the file, it stands where it would with their year.
    years = np.rint((days[rows] - above) / 365.25)
    mended = days[rows] - years * 365.25
    in_place = (np.abs(mended - above) <= _NEARBY) & (np.abs(mended - below) <= _NEARBY) & (years != 0)
    between = (at > 0) & (at < len(among))
    far = np.maximum(low - days[rows], days[rows] - high) > _NEARLY_A_YEAR
    scattered = len(rows) > 1 and np.mean(between) > 0.5 and np.mean(np.diff(rows) > 1) > 0.5
    in_season = (days[rows] - low + 7) % 365.25 <= high - low + 14
    last = at == len(among)  # the file's last rows: a new season starts elsewhere than the old one ended
    goes_on = last & (mended >= above - 7) & far & ~agreed[rows] & in_place[last][:1].all()
    found[rows] = (in_place & (between | goes_on)) | (scattered & far & in_season & ~agreed[rows])
    return found


def _other_dates(context: Context, dated: Column) -> list[Dates]:
    order = context.guesses.values.get("date_order", "")
    found = []
    for column in context.grid.columns[:100]:
        if column.name != dated.name and column.sample and len(column.labels) > 2 and holds_dates(column):
            with contextlib.suppress(UserError):
                choices = context.choices.but(date_order=context.choices.date_order or order)
                found.append(read_dates(column.labels, column.name, choices, Guesses())[column.codes])
    return found


def _tell(context: Context, dates: Dates, stray: Mask, kept: Dates) -> None:
    days, row = np.unique(dates[stray]), int(stray.argmax())
    last, before = words.day(days[-1]), words.day(kept.max())
    context.guesses.values["lone_date"] = "drop"
    if len(days) == 1 and days[0] > kept.max():
        left_out = tr("The lone date {last} was left out.", last=last)
        question = tr(
            "{line} is dated {last}, long after all the others, which end on {before}. Is that date mistyped?",
            line=context.grid.line(row),
            last=last,
            before=before,
        )
        doubt = tr(
            "{last} is long after all the other dates, which end on {before}. It looks mistyped, and was left out.",
            last=last,
            before=before,
        )
        answers = [(tr("mistyped: leave it out"), "drop"), (tr("right: keep it"), "keep")]
    else:
        seen = tr(
            "The dates run from {first} to {last}, but for some far from the rest, such as {day} in {line:lower}.",
            first=words.day(kept.min()),
            last=before,
            day=words.day(dates[row]),
            line=context.grid.line(row),
        )
        done = tr("Rows left out as mistyped: {count:,}.", count=int(stray.sum()))
        left_out = doubt = words.sentences(seen, done)
        question = words.sentences(seen, tr("Are their years mistyped?"))
        answers = [(tr("mistyped: leave them out"), "drop"), (tr("right: keep them"), "keep")]
    if context.choices.lone_date:
        context.note("skipped", left_out)
    else:
        context.guesses.ask(Question(question, "lone_date", answers))
        context.doubt(with_flag(doubt, "--lone-date keep counts it"))
