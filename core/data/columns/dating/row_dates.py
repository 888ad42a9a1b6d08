"""Which date each row of a table belongs to."""

import contextlib
import re
from datetime import date

import numpy as np
import pandas as pd

from core.data.choices import Guesses, Question
from core.data.columns.dating.date_parts import MONTHS, bare_period, number_parts, parts
from core.data.columns.dating.dates import read_dates
from core.data.columns.vocabulary import meaning, readable
from core.data.formats.cells import Column
from core.data.names import fold
from core.data.period import MONTH, Period, add_days, weekdays
from core.data.reading.context import Context
from core.data.series import Dates
from core.errors import UserError
from core.text import words
from core.text.i18n import tr

TIME_ROLES = ("date", "week", "year", "month", "day")
_WEEK = re.compile(r"week|\bwk\b|semana|semaine|settimana|woche|\bw/?[cb]\b")
_START = re.compile(
    r"\bini\b|start|begin|commenc|inici|comienzo|comeco|debut|inizio|anfang|\bw/?[cb]\b"
    r"|\b(of|from|del?|desde|du|dal|ab|vom)$"
)
_END = re.compile(r"\b(end|ending|ended|fin|fine|ende|fim)\b")
_SEASON = re.compile(r"season|saison|temporada|stagione|epoca")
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
    if _SEASON.search(fold(column.name)) and said.role not in ("date", "week"):
        return False
    if said.role in ("date", "day", "week", "month") and not (
        said.role == "month" and column.numeric and len(column.sample[0]) != 6
    ):
        return _share(column, numbers=True) > 0.3
    if column.numeric:  # serial numbers under no known name are told from counts by their even steps
        if said.measure or said.role or said.code or _share(column, numbers=True) < 0.9:
            return False
        days = np.unique([int(text) for text in column.labels if text.isdecimal()])
        return len(days) > 3 and float(np.mean(np.isin(np.diff(days), (1, 7)))) > 0.9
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
    found = chosen[:1] or [column for column in columns if not context.told(column) and holds_dates(column)]
    born = ("birth", "dob", "nacimiento", "naissance", "nascita", "geburt", "nascimento")
    return chosen[:1] or [column for column in found if not any(word in fold(column.name) for word in born)]


def row_dates(
    context: Context, candidates: list[Column], counted: bool = True
) -> tuple[Dates, Column] | None:
    """Each row's date or NaT, and the column that they came from. None if the table has no dates."""
    if counted and any(role == "report-date" for _, role in context.choices.columns):
        _by_report_date(context)
    column = (
        _pick(context, candidates, counted)
        if candidates
        else _by_role(context, "week") or _from_parts(context)
    )
    if column is None and (column := _by_role(context, "month")) and not any(map(bare_period, column.sample)):
        return None
    if column is None:
        return None
    source, year = column, _by_role(context, "year") or _years_of_seasons(context, column)
    if year and column.sample and all(_lacks_year(text) for text in column.sample[:3]):
        numbered = meaning(column.name).role == "week" and column.sample[0].isdecimal()
        column = _combined(column.name, [year, column], "{0} week {1}" if numbered else "{1} {0}")
    header = f"{column.name} {year.name}" if year and meaning(column.name).role == "week" else column.name
    dates = read_dates(column.labels, header, context.choices, context.guesses, context.heading)
    if np.isnat(dates).all():
        if column.sample:
            fault = tr(
                "The column '{name}' has no dates that can be read, such as '{text}'.",
                name=source.name,
                text=column.sample[0],
            )
        else:
            fault = tr("The column '{name}' has no dates that can be read.", name=source.name)
        raise UserError(words.sentences(fault, tr("Write them like 2020-03-15.")))
    context.guesses.roles[source.name] = "date"
    return period_ends(context, source.name, dates, source)[column.codes], column


def period_ends(context: Context, header: str, dates: Dates, column: Column | None = None) -> Dates:
    """Where each date is the first day of a week or a month, the last days of those periods."""
    days = np.unique(dates[~np.isnat(dates)])
    name = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", readable(header)))
    if context.guesses.period or "week_system" in context.guesses.values or _END.search(name):
        return dates
    if column and any((found := parts(text)) and found.ranged for text in column.sample[:3]):
        return dates
    steps = np.diff(days).astype(int)
    if (days == days.astype("datetime64[M]")).all() and len(days) > 2 and steps.min() <= 31:
        if _holds_totals(context) and not _START.search(name) and meaning(header).role != "month":
            return dates  # a running total stands on its own day
        context.guesses.period = "month"
        context.note(
            "month-start",
            tr("Each date is the first of a month. Its counts are dated by the month's last day."),
        )
        return MONTH.ends(dates)
    on_mondays = False
    if _WEEK.search(name):
        on_mondays = len(days) > 2 and not weekdays(days).any()  # no system's weeks end on Monday
        weekly = not len(steps) or np.median(steps) >= 6
    else:
        weekly = len(steps) > 2 and np.median(steps) == 7 and not (steps % 7).any()
    if not weekly or not (
        _START.search(name) or on_mondays or (column and _starts_numbered_weeks(context, column, dates))
    ):
        return dates
    context.guesses.period = "week"
    context.note(
        "week-start",
        tr("'{header}' gives each week's first day. Its counts are dated by its last day.", header=header),
    )
    return add_days(dates, 6)


def _holds_totals(context: Context) -> bool:
    kinds = {meaning(column.name).kind for column in context.grid.columns[:60]}
    return context.choices.counts == "cumulative" or ("cumulative" in kinds and "new" not in kinds)


def _starts_numbered_weeks(context: Context, column: Column, dates: Dates) -> bool:
    """Whether a column of week numbers shows the dates to be Mondays that start ISO weeks, or Sundays MMWR's."""
    weeks = next(
        (c for c in context.grid.columns if meaning(c.name).role == "week" and c is not column), None
    )
    rows = np.arange(0, len(column.cells), max(1, len(column.cells) // 30))
    days = dates[column.codes[rows]]
    starts = set(weekdays(days[~np.isnat(days)]).tolist())
    if weeks is None or starts not in ({0}, {6}):
        return False
    period = Period("week", (starts.pop() + 6) % 7)
    numbered = [parts(text) or number_parts(text, weeks=True) for text in map(weeks.text, rows.tolist())]
    return all(
        found and found.first == period.number(day)[1]
        for found, day in zip(numbered, days, strict=True)
        if not np.isnat(day)
    )


def _years_of_seasons(context: Context, weeks: Column) -> Column | None:
    """Beside week numbers, a season such as 2023/24 gives its first year to weeks from 27 on."""
    season = next((c for c in context.grid.columns if _SEASON.search(fold(c.name)) and c.sample), None)
    if season is None or not weeks.numeric or not re.fullmatch(r"\d{4}[-/]\d\d(\d\d)?", season.sample[0]):
        return None
    firsts = np.array([float(text[:4]) if text[:4].isdecimal() else np.nan for text in season.labels])
    return Column(season.name, firsts[season.codes] + (weeks.numbers(".")[0] < 27))


def _lacks_year(text: str) -> bool:
    found = parts(text) or number_parts(text, weeks=True) or bare_period(text)
    return found is not None and not found.year


def _pick(context: Context, candidates: list[Column], counted: bool) -> Column:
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
        _by_report_date(context)
        return plain[0]
    ends = [c for c in days if _END.search(fold(readable(c.name)))]
    if len(days) == 2 and len(ends) == 1:  # a period is dated by its last day
        return ends[0]
    raise Question(
        tr("Several columns hold dates. By which one should the counts be dated?"),
        "date_column",
        [(column.name, column.name) for column in days],
    )


def _by_report_date(context: Context) -> None:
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


def _by_role(context: Context, role: str) -> Column | None:
    found = (c for c in context.grid.columns if meaning(c.name).role == role and not context.told(c))
    return next((column for column in found if column.sample), None)


def _from_parts(context: Context) -> Column | None:
    year, month, day = (_by_role(context, role) for role in ("year", "month", "day"))
    if not (year and month):
        return None
    names = [str(MONTHS.get(fold(label).rstrip("."), label)) for label in month.labels]
    month = Column(month.name, np.array(names, dtype=object)[month.codes])
    return (
        _combined("date", [year, month, day], "{}-{}-{}")
        if day
        else _combined("date", [year, month], "{}-{}")
    )


def _combined(name: str, columns: list[Column], form: str) -> Column:
    codes, found = pd.MultiIndex.from_arrays([column.codes for column in columns]).factorize()
    pieces = [[column.labels[code] for column, code in zip(columns, row, strict=True)] for row in found]
    texts = [form.format(*row) if all(row) else " ".join(row).strip() for row in pieces]
    return Column(name, np.array(texts, dtype=object)[codes])


def counted_dates(context: Context, steps: np.ndarray) -> Dates:
    """Dates for a table that has none, from the user's start date. `steps` is NaN for a row that has none."""
    choices = context.choices
    if choices.start_date is None:
        text = tr("The table has no dates. What is the date of its first count?")
        raise Question(text, "start_date", example=date(2020, 3, 1))
    if (
        not np.isfinite(steps).any()
        or np.nanmax(np.abs(steps)) > 10_000_000
        or np.ptp(steps[steps == steps]) > 40_000
    ):
        raise UserError(tr("The numbers that stand for days are too far apart. Write dates like 2020-03-15."))
    step = choices.step_days or 1
    context.guesses.values.update(start_date=choices.start_date, step_days=step)
    offsets = np.nan_to_num((steps - np.nanmin(steps)) * step).astype("timedelta64[D]")
    return np.where(np.isnan(steps), np.datetime64("NaT", "D"), np.datetime64(choices.start_date) + offsets)
