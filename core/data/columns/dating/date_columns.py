"""Which columns of a table date its rows."""

import contextlib
import re

import numpy as np

from core.data.choices import PERIOD_ROLES, Guesses, Question
from core.data.columns.dating.date_parts import bare_period, number_parts, parts
from core.data.columns.dating.dates import read_dates
from core.data.columns.dating.fiscal_years import first_of_span
from core.data.columns.vocabulary import meaning, readable
from core.data.formats.cells import Column
from core.data.names import fold
from core.data.reading.context import Context
from core.errors import UserError
from core.text import words
from core.text.i18n import tr

TIME_ROLES = ("date", "week", "year", "month", "day")
PERIOD_END = re.compile(r"\b(end|ending|ended|fin|fine|ende|fim)\b")
SEASON = re.compile(r"season|saison|temporada|stagione|epoca")
REPORTED = re.compile(r"report|notif|melde")
# Dates of the file or of its records, and not of the counts.
_STAMP = re.compile(
    r"extract|timestamp|updated|created|stored|modified|version|versao|publish|datenstand|retriev"
)
EDITION = re.compile(r"as.?of|issue|edition|datenstand")
_EVENT = re.compile(r"(reference[ _]?)?(date|fecha|data|datum)|.*(onset|symptom|sintoma|erkrank).*")


def _share(column: Column, numbers: bool) -> float:
    sample = column.sample
    found = sum(bool(parts(text) or (numbers and number_parts(text))) for text in sample)
    return found / max(len(sample), 1)


def holds_dates(column: Column) -> bool:
    said = meaning(column.name)
    if SEASON.search(fold(column.name)) and said.role not in ("date", "week"):
        return False
    if said.role == "year" and column.sample and all(map(first_of_span, column.sample)):
        return False
    if said.role in ("date", "day", "week", "month") and not (
        said.role == "month" and column.numeric and len(column.sample[0]) < 5
    ):
        return _share(column, numbers=True) > 0.3
    if column.numeric:  # serial numbers under no known name are told from counts by their even steps
        if said.measure or said.role or said.code or _share(column, numbers=True) < 0.9:
            return False
        days = np.unique([int(text) for text in column.labels if text.isdecimal()])
        return len(days) > 3 and float(np.mean(np.isin(np.diff(days), (1, 7, 28, 29, 30, 31)))) > 0.9
    return said.role != "split" and _share(column, numbers=False) > 0.5


def date_columns(context: Context) -> list[Column]:
    """The columns that could date the rows: the one that the user chose, or all that hold dates."""
    columns, wanted = context.grid.columns, context.choices.date_column
    if wanted and not any(fold(column.name) == fold(wanted) for column in columns):
        names = words.listed([words.named(column.name) for column in columns[:12]], "or")
        raise UserError(tr("There is no column '{wanted}'. Choose {names}.", wanted=wanted, names=names))
    chosen = [
        c for c in columns if fold(c.name) == fold(wanted) or (not wanted and context.told(c) == "date")
    ]
    if not chosen and any(context.told(column) in ("week", "month") for column in columns):
        return []
    found = chosen[:1] or [column for column in columns if not context.told(column) and holds_dates(column)]
    born = ("birth", "dob", "nacimiento", "naissance", "nascita", "geburt", "nascimento")
    return chosen[:1] or [column for column in found if not any(word in fold(column.name) for word in born)]


def lacks_year(column: Column) -> bool:
    """Whether a column's dates are such as "15 March" or "week 5"."""
    found = (parts(text) or number_parts(text, weeks=True) or bare_period(text) for text in column.sample[:3])
    return not any(one and one.year for one in found)


def period_columns(context: Context) -> list[Column]:
    """The column of weeks, or else of months, and then those of the year and the day that go with it."""
    year, month, week, day = (column_of(context, role) for role in PERIOD_ROLES)
    if week and not (
        month and (context.told(month) and not context.told(week) or year and day and day.numeric)
    ):
        return [week, *filter(None, [year])]
    if month and (year or context.told(month) or any(map(bare_period, month.sample))):
        return [month, *filter(None, [year, year and day])]
    return []


def pick_date_column(context: Context, candidates: list[Column], counted: bool) -> Column:
    """A day is better than its week or month. Two columns of days are rivals unless they agree."""
    editions = [c for c in candidates if EDITION.search(fold(c.name))]
    own = [c for c in candidates if not _STAMP.search(fold(c.name)) and c not in editions] or candidates
    if counted and editions and editions[0] not in own:
        _take_latest_edition(context, editions[0])
    own = [c for c in own if c.name == "periodid"] or own  # DHIS2's other columns only name it
    if len(own) == 1:
        return own[0]
    kinds = {c: (parts(c.sample[0]) or number_parts(c.sample[0])) if c.sample else None for c in own}
    young = counted and len(own[0].cells) <= 50 and any(_EVENT.fullmatch(fold(c.name)) for c in own)
    own = (
        [  # not the date on which the file was made; but a young outbreak may have had two days of reports only
            c
            for c in own
            if len(c.labels) > 2 or (young and len(c.labels) == 2 and REPORTED.search(fold(c.name)))
        ]
        or own
    )
    days = [c for c in own if (p := kinds[c]) is None or p.kind in ("day", "open")]
    days = days or [c for c in own if (p := kinds[c]) and p.kind == "week"] or own
    if all(c.labels == days[0].labels and np.array_equal(c.codes, days[0].codes) for c in days[1:]):
        return days[0]
    if counted and (end := _same_periods(context, days)):
        return end
    plain = [c for c in days if not REPORTED.search(fold(c.name))]
    if len(days) == 2 and len(plain) == 1 and counted and _EVENT.fullmatch(fold(plain[0].name)):
        count_by_report_date(context)
        return plain[0]
    ends = [c for c in days if PERIOD_END.search(fold(readable(c.name)))]
    if len(days) == 2 and len(ends) == 1:  # a period is dated by its last day
        return ends[0]
    raise Question(
        tr("Several columns hold dates. By which one should the counts be dated?"),
        "date_column",
        [(column.name, column.name) for column in days],
    )


def count_by_report_date(context: Context) -> None:
    """Such a table has a row only where something was reported."""
    context.by_report_date = True
    context.choices = context.choices.but(missing_days=context.choices.missing_days or "zero")


def _same_periods(context: Context, columns: list[Column]) -> Column | None:
    """Where columns give each row's period in several ways, or its first and last day, the one with its end."""
    if not all(np.array_equal(column.codes, columns[0].codes) for column in columns):
        return None
    read = {}
    for column in columns:
        with contextlib.suppress(UserError):
            read[column] = read_dates(column.labels, column.name, context.choices, Guesses(), context.heading)
    known = np.all([~np.isnat(dates) for dates in read.values()], axis=0)
    if not read or not known.any():
        return None
    last = max(read, key=lambda column: read[column][known].astype(int).sum())
    lags = np.concatenate([(read[last] - dates)[known].astype(int) for dates in read.values()])
    days = all((p := parts(column.sample[0])) and p.kind in ("day", "open") for column in columns)
    return (
        last
        if np.isin(lags, (0, 6, 27, 28, 29, 30)).all() and (len(read) == len(columns) or not days)
        else None
    )


def _take_latest_edition(context: Context, column: Column) -> None:
    """Where a table restates its counts edition by edition, in order, the latest of each is kept."""
    if len(column.labels) > 1 and not context.choices.duplicates:
        editions = read_dates(column.labels, column.name, context.choices, Guesses())[column.codes]
        steps = np.diff(editions[~np.isnat(editions)]).astype(int)
        if (steps >= 0).all() or (steps <= 0).all():
            context.choices = context.choices.but(duplicates="last" if steps.sum() >= 0 else "first")


def column_of(context: Context, role: str) -> Column | None:
    columns = context.grid.columns
    told = (column for column in columns if context.told(column) == role)
    named = (c for c in columns if meaning(c.name).role == role and not context.told(c) and c.sample)
    return next(told, None) or next(named, None)
