"""A list with one row for each case, as counts by day and place."""

import re

import numpy as np
import pandas as pd

from core.data.choices import Question, with_flag
from core.data.columns.classification import doubt_unclear_classes, not_cases
from core.data.columns.counts import Counts
from core.data.columns.dating.date_columns import TIME_ROLES
from core.data.columns.dating.row_dates import row_dates
from core.data.columns.disease_names import disease_key
from core.data.columns.evidence.codes import is_uneven
from core.data.columns.evidence.people import (
    holds_sexes,
    holds_single_ages,
    identifies_rows,
    is_coded_answer,
    plainly_counts,
)
from core.data.columns.row_keys import key_columns, row_keys
from core.data.columns.subjects import subject_rows
from core.data.columns.unreadable import without_overflow
from core.data.columns.vocabulary import meaning
from core.data.formats.cells import Column, Mask
from core.data.indicators import MEASURES
from core.data.layouts.panels import Panel, Table
from core.data.layouts.person_groups import add_groups, person_groups
from core.data.layouts.records import repeated_records
from core.data.layouts.report_dates import RowReports, report_dates
from core.data.layouts.stray_dates import without_stray_dates
from core.data.names import fold, is_total
from core.data.period import add_days
from core.data.reading.context import Context
from core.errors import UserError
from core.text.i18n import tr

_CASE_NUMBER = re.compile(r"(case|caso|fall)([ _.-]*(no|nr|n|num|number|numero|#)\.?)?|n[o°.]*|#")


def is_line_list(context: Context, dates: list[Column], free: list[Column], counted: list[Column]) -> bool:
    if context.choices.layout or not dates:
        return context.choices.layout == "line-list"
    if _lists_people(context, dates, free, counted):
        return True
    counted = [column for column in counted if context.told(column) != "ignore"]
    personal = any(
        meaning(c.name).personal or (meaning(c.name).role == "split" and not any(map(is_total, c.sample)))
        for c in free + dates
    )
    numbers = [
        c
        for c in counted
        if c.numeric
        and not (personal and set(c.labels) <= {"", "0", "1"} and meaning(c.name).measure != "cases")
    ]
    repeated = any(len(column.labels) < len(column.cells) - 2 for column in dates)
    if repeated and any(
        _CASE_NUMBER.fullmatch(fold(c.name)) and len(c.labels) == len(c.cells) for c in numbers
    ):
        raise _layout_question()
    if any(
        context.told(c) or meaning(c.name).measure or meaning(c.name).role in ("count", "other", "rate")
        for c in numbers
    ):
        return False
    if any(meaning(c.name).measure == "cases" and not meaning(c.name).rest for c in free) and not personal:
        return False
    if not numbers and (personal or repeated):
        if not _one_row_a_date(dates, free):
            return True
        raise _layout_question()
    if repeated and any(map(_identifies_events, free)):
        return True
    if numbers and not (personal and (repeated or len(dates) > 1)):
        return False
    raise _layout_question()


def _lists_people(context: Context, dates: list[Column], free: list[Column], counted: list[Column]) -> bool:
    """Whether the rows have ids and the details of persons, beside numbers that only look like counts."""
    if (
        any(context.told(c) or plainly_counts(c) for c in counted)
        or len(dates[0].labels) > len(dates[0].cells) - 3
    ):
        return False
    ids, ages = any(map(identifies_rows, free[:100])), any(map(holds_single_ages, free))
    sexes = any(map(holds_sexes, free))
    if ids and (ages or (sexes and len(dates) > 1)):
        return True
    coded = all(map(is_coded_answer, counted)) and any(meaning(column.name).measure for column in counted)
    if coded and (ages or ids) and is_uneven(dates[0].codes):
        raise _layout_question()
    return False


def _one_row_a_date(dates: list[Column], free: list[Column]) -> bool:
    """Whether every date has as many rows as the next, beside numbers that vary: cases never come so evenly."""
    sizes = np.bincount(dates[0].codes)
    return len(sizes) >= 10 and np.ptp(sizes) == 0 and any(c.numeric and _may_count(c) for c in free)


def _may_count(column: Column) -> bool:
    said = meaning(column.name)
    return (
        len(column.labels) > 2
        and not said.personal
        and said.role not in (*TIME_ROLES, "split", "code", "place")
    )


def _identifies_events(column: Column) -> bool:
    """Whether a column is the id of each event, as in the lists that DHIS2 exports."""
    return fold(column.name) in ("event", "psi", "event id") and len(column.labels) == len(column.cells)


def _layout_question() -> Question:
    answers = [(tr("one row for each case"), "line-list"), (tr("a table of counts"), "table")]
    return Question(tr("No column is clearly one of counts. Is each row one case?"), "layout", answers)


def read_line_list(context: Context, candidates: list[Column], free: list[Column]) -> Table:
    """Only the number of rows for each day, place and day of report is kept. No message quotes a person."""
    context.guesses.values.update(layout="line-list", counts="new")
    dated = row_dates(context, candidates, counted=False)
    if dated is None:
        raise UserError(
            with_flag(
                tr("A list of cases needs a column of dates, and none was found. Say which one it is."),
                "--date-column",
            )
        )
    dates, column = dated
    rows = ~np.isnat(dates)
    cases = ~not_cases(context, free)
    if not (rows & cases).any():
        raise UserError(tr("Every dated row is classed as not a case. Check that this is the right file."))
    doubt_unclear_classes(context, free, rows & cases)
    others = [c.cells[~rows & cases] for c in context.grid.columns]
    filled = np.sum([~pd.isna(cells) & (cells != "") for cells in others], axis=0)
    if undated := int((filled >= min(2, len(others))).sum()):
        context.doubt(
            tr(
                "{undated:,} of {count:,} rows have no readable date under '{name}', and were not counted.",
                undated=undated,
                count=undated + (rows & cases).sum(),
                name=column.name,
            )
        )
    rows = without_overflow(context, rows)
    rows = without_stray_dates(context, rows & ~repeated_records(context, rows), dates, column)
    codes, keys = row_keys(context, key_columns(context, free, rows, line_list=True), rows)
    said = meaning(column.name).measure
    measure = context.choices.counts_of or (said if said in ("deaths", "recovered") else "cases")
    context.guesses.values["counts_of"] = measure
    own = dates[rows]
    if context.guesses.period == "month":
        days = context.months.calendar(own.min(), own.max())
        slots = np.searchsorted(days, own)
    else:
        step = 7 if context.guesses.period == "week" else 1
        days = add_days(own.min(), np.arange(0, np.ptp(own.astype(int)) + 1, step))
        slots = (own - days[0]).astype(int) // step
    groups = person_groups(context, free, rows)
    panels, reported = [], report_dates(context, column, dates, rows, line_list=True)
    for disease, chosen in _diseases(context, free, rows).items():
        title = f"{disease} {measure}" if disease and measure != "cases" else disease
        counts = Counts(column.name, np.empty(0), measure=measure, kind="new", own_title=title)
        counts.disease, counts.indicator = disease, measure if measure in MEASURES else ""
        panels.append(Panel.empty(counts, keys, days, 0.0))
        np.add.at(panels[-1].values, (codes, slots), (cases[rows] & chosen).astype(float))
        add_groups(panels[-1], groups, (codes, slots), cases[rows] & chosen)
        if reported is not None:
            timed = cases[rows] & chosen & ~np.isnat(reported)
            panels[-1].reports = RowReports(
                codes[timed], days[slots[timed]], reported[timed], np.ones(timed.sum()), restated=False
            )
    panels.sort(key=lambda panel: -panel.values.sum())
    return Table(panels, [], days[np.bincount(slots) > 0], splits=tuple(groups))


def _diseases(context: Context, free: list[Column], rows: Mask) -> dict[str, Mask]:
    """The rows of each disease, where the list has several. Otherwise all rows, under no name."""
    for column in free:
        told = context.told(column)
        if told == "measure" or (
            not told and meaning(column.name).role == "disease" and len(column.labels) <= 100
        ):
            known = {disease_key(label): label for label in column.labels if disease_key(label)}
            if told and len(column.labels) == 1:
                context.guesses.roles[column.name], context.disease = "disease", column.labels[0]
            elif told or len(known) > 1:
                context.guesses.roles[column.name] = "disease"
                return subject_rows(context, [column], rows)
            context.about += known.values()
    return {"": np.ones(int(rows.sum()), dtype=bool)}
