"""A grid of any shape as panels: for each measure, one row of numbers for each key, in date order."""

import re

import numpy as np

from core.data.calendars import is_year
from core.data.choices import with_flag
from core.data.columns.candidates import count_columns, examine, text_columns
from core.data.columns.classification import classifications, not_cases
from core.data.columns.counts import Counts
from core.data.columns.dating.date_columns import (
    column_of,
    date_columns,
    lacks_year,
    period_columns,
)
from core.data.columns.dating.date_parts import parts
from core.data.columns.dating.dates import read_dates, too_long
from core.data.columns.dating.row_dates import counted_dates, period_ends, row_dates
from core.data.columns.evidence.periods import infer_periods
from core.data.columns.missing_codes import without_codes
from core.data.columns.row_keys import (
    Key,
    KeyColumns,
    add_unnamed,
    combine,
    key_columns,
    region_codes,
    row_keys,
)
from core.data.columns.subjects import find_labels, labelled_counts
from core.data.columns.unreadable import note_undated, without_overflow
from core.data.columns.values import numbers_in, split_brackets, strip_percent_signs
from core.data.columns.vocabulary import is_summary, meaning, people_in_a_unit
from core.data.columns.year_to_date import years_of
from core.data.formats.cells import Codes, Column, Mask, decimal_mark
from core.data.formats.grid import dated_cells
from core.data.layouts.breakdowns import untangle
from core.data.layouts.late_dates import on_schedule
from core.data.layouts.line_list import is_line_list, read_line_list
from core.data.layouts.panels import Panel, Table, panels_of
from core.data.layouts.period_columns import stack_periods
from core.data.layouts.population_table import Population, read_populations
from core.data.layouts.provisional import note_incomplete, provisional_rows
from core.data.layouts.records import drop_unwanted_rows
from core.data.layouts.report_dates import RowReports, report_dates
from core.data.layouts.stray_dates import without_stray_dates
from core.data.layouts.year_columns import stack_years
from core.data.names import fold
from core.data.period import add_days
from core.data.reading.context import Context
from core.data.series import Dates, Floats
from core.errors import UserError
from core.text import words
from core.text.i18n import tr

_NO_DATE = re.compile(r"em branco|ign(orado)?(/.*)?|unknown|unbekannt|inconnue?|desconocid[oa]|sin dato")


def read_table(context: Context) -> Table:
    """Find the table's shape and read it."""
    context.guesses.roles.update((column.name, "ignore") for column in context.grid.columns)
    if people := read_populations(context):
        return Table([], people, np.empty(0, "datetime64[D]"))
    context.guesses.values["layout"] = "table"
    drop_unwanted_rows(context)
    split_brackets(context)
    strip_percent_signs(context)
    untangle(context)
    stack_years(context)
    stack_periods(context)
    columns = context.grid.columns
    across = [columns[at] for at in dated_cells([column.name for column in columns])]
    if across and not context.choices.date_column and context.choices.layout != "line-list":
        return _across(context, across)
    candidates = date_columns(context)
    if not candidates or all(map(lacks_year, candidates)):
        infer_periods(context)
    free = [column for column in columns if column not in candidates]
    dating = candidates or _joined(period_columns(context))
    if dating and not context.guesses.known_publisher:
        examine(context, free, dating[0].codes)
    counted = count_columns(context, free)
    if is_line_list(context, dating, free, counted):
        return read_line_list(context, candidates, free)
    dated = row_dates(context, candidates)
    if dated is None:
        return _undated(context, free, counted)
    if not counted:
        raise UserError(
            with_flag(
                tr("No column holds counts. Say which one does, or that each row is one case."),
                '--column "NAME=cases" or --layout line-list',
            )
        )
    return _long(context, *dated, free, counted)


def _joined(periods: list[Column]) -> list[Column]:
    """Columns of years and weeks as one, whose cells only tell the periods apart."""
    codes = [column.codes for column in periods]
    return [Column(periods[0].name, combine(codes, len(codes[0]))[0])] if periods else []


def _populations(
    context: Context,
    free: list[Column],
    rows: Mask,
    codes: Codes,
    keys: list[Key],
    years: Codes | None = None,
) -> list[Population]:
    """Each key's last figure in each year. `years` has that of each of the chosen rows, where they have dates."""
    for column in free:
        told = context.told(column)
        if told == "population" or (
            not told and meaning(column.name).role == "population" and column.numeric
        ):
            context.guesses.roles[column.name] = "population"
            decimal = context.choices.decimal or decimal_mark([column], context.grid.delimiter)[0]
            values = column.numbers(decimal)[0][rows] * people_in_a_unit(column.name)
            years = np.zeros(len(codes), np.intp) if years is None else years
            known, first = values > 0, int(years.min())
            people = np.zeros((len(keys), int(years.max()) - first + 1))
            people[codes[known], years[known] - first] = values[known]
            paths = [(key.region, *filter(None, (key.province, *key.below))) for key in keys]
            return [
                Population(paths[row], (), first + at, float(people[row, at]), keys[row].groups)
                for row, at in np.argwhere(people).tolist()
            ]
    return []


def _long(context: Context, dates: Dates, column: Column, free: list[Column], counted: list[Column]) -> Table:
    dated = ~np.isnat(dates)
    rows = without_stray_dates(context, without_overflow(context, dated), dates, column)
    if (discarded := not_cases(context, classifications(context, free)) & rows).any() and not discarded[
        rows
    ].all():
        rows = rows & ~discarded
    values = [
        (numbers if rows.all() else numbers[rows]).astype(float)
        for numbers in numbers_in(context, counted, rows)
    ]
    values = [without_codes(context, c.name, v) for c, v in zip(counted, values, strict=True)]
    note_undated(context, dated, column, counted)
    days, slots = _slots(dates[rows])
    others, said = [c for c in free if c not in counted], meaning(counted[0].name)
    labels = find_labels(
        context,
        others,
        rows,
        len(counted) == 1
        and said.measure in ("", "cases")
        and said.role != "rate"
        and not context.told(counted[0]),
    )
    others = [c for c in others if c not in labels.columns]
    keyed = key_columns(context, others, rows)
    if not context.by_report_date:
        add_unnamed(context, keyed, text_columns(others), rows, [slots, *labels.codes(rows)])
    found = [
        Counts(c.name if c.named or len(counted) > 1 or context.told(c) else "", v)
        for c, v in zip(counted, values, strict=True)
    ]
    codes, keys = row_keys(context, keyed, rows)
    if not context.by_report_date and (moved := on_schedule(days, slots, codes)) is not None:
        dates = dates.copy()
        dates[rows], (days, slots) = moved, _slots(moved)
        context.note(
            "late-dates",
            tr("A report that is dated a day or two late was counted in the period that had just ended."),
        )
    context.codes = region_codes(keyed, others, rows, codes, keys)
    found = labelled_counts(context, labels, found, rows, keyed.region is not None)
    if labels.indicator or "" in context.guesses.roles:
        context.guesses.roles[counted[0].name] = context.guesses.roles.pop("", "counts")
    elif found and found[0].name == labels.only:
        context.guesses.roles[counted[0].name] = found[0].title
    if (marked := provisional_rows(context, rows, counted, values)) is not None and marked.any():
        note_incomplete(context, marked, found, codes, keys, dates[rows])
    panels = panels_of(context, found, codes, keys, slots, days, rows)
    repeated = [
        panel for panel in panels if (panel.repeated or context.by_report_date) and panel.counts.kind == "new"
    ]
    if repeated and (reported := report_dates(context, column, dates, rows, line_list=False)) is not None:
        for panel in repeated:
            _add_reports(context, panel, codes, dates[rows], reported)
    people = _populations(context, free, rows, codes, keys, years_of(days)[slots])
    return Table(panels, people, days, splits=tuple(column.name for column in keyed.splits))


def _add_reports(context: Context, panel: Panel, codes: Codes, dates: Dates, reported: Dates) -> None:
    counts = panel.counts
    own = np.isfinite(counts.values) & ~np.isnat(reported) & (True if counts.rows is None else counts.rows)
    restated = bool(panel.repeated) and context.guesses.values.get("duplicates") != "sum"
    panel.reports = RowReports(codes[own], dates[own], reported[own], counts.values[own], restated)


def _slots(dates: Dates) -> tuple[Dates, Codes]:
    """The distinct dates in order, and each date's place among them, without sorting them all."""
    offsets = dates.view(np.int64) - dates.min().astype(np.int64)
    present = np.bincount(offsets) > 0
    return add_days(dates.min(), np.flatnonzero(present)), (np.cumsum(present) - 1)[offsets]


def _across(context: Context, dated: list[Column]) -> Table:
    free = _besides(context, dated)
    dated = [column for column in dated if context.told(column) != "ignore"]
    corner = " ".join(column.name for column in free if meaning(column.name).role == "week")
    dates = read_dates(
        [column.name for column in dated], corner, context.choices, context.guesses, context.heading
    )
    if sums := [column for column in dated if (p := parts(column.name)) and p.kind == "long"]:
        context.guesses.reasons.update((column.name, "subtotal") for column in sums)
        dates, dated = dates[[c not in sums for c in dated]], [c for c in dated if c not in sums]
    inside = context.grid.columns[
        context.grid.columns.index(dated[0]) : context.grid.columns.index(dated[-1])
    ]
    strays = [c for c in free if c in inside and c.numeric and not context.told(c) and not is_summary(c.name)]
    if strays or np.isnat(dates).any():
        name = (strays[0] if strays else dated[int(np.argmax(np.isnat(dates)))]).name
        context.point_at(name)
        raise UserError(
            tr(
                "The heading '{name}' is not a date like the others. Correct it, or leave the column out.",
                name=name,
            )
        )
    none = np.zeros(len(context.grid), dtype=bool)
    values = _side_by_side(numbers_in(context, dated, none, across=True))
    rows = np.asarray(np.isfinite(values).any(axis=1))
    if not rows.any():
        raise UserError(tr("There are no counts under the dates. Check that this is the right file."))
    numbers_in(
        context,
        [column for column in dated if column.numbers(context.guesses.values["decimal"])[1] is not None],
        rows,
        across=True,
    )
    rows = without_overflow(context, rows)
    context.guesses.roles.update((column.name, "counts") for column in dated)
    for column in free:
        if _NO_DATE.fullmatch(fold(column.name)) and column.numeric:
            context.note(
                "skipped", tr("The counts under '{name}' have no date, and were left out.", name=column.name)
            )
    labels = find_labels(context, free, rows, one_column=True)
    free = [column for column in free if column not in labels.columns]
    keyed = key_columns(context, free, rows)
    texts = [column for column in text_columns(free) if not context.told(column)]
    if keyed.region is None and (texts := [c for c in texts if c not in keyed.splits]):
        keyed.region = texts[0]
    rows = _without_footer(context, keyed, rows)
    add_unnamed(context, keyed, texts, rows, labels.codes(rows))
    codes, keys = row_keys(context, keyed, rows)
    context.codes = region_codes(keyed, free, rows, codes, keys)
    values = without_codes(context, "", values if rows.all() else values[rows])
    found = labelled_counts(context, labels, [Counts("", values)], rows, True)
    context.guesses.roles.pop("", None)
    days, slots = _slots(period_ends(context, corner, dates))
    return Table(
        panels_of(context, found, codes, keys, slots, days, rows),
        _populations(context, free, rows, codes, keys),
        days,
        across=True,
        splits=tuple(column.name for column in keyed.splits),
    )


def _side_by_side(columns: list[Floats]) -> Floats:
    values = np.empty((len(columns[0]), len(columns)))
    for start in range(0, len(columns), 32):  # in strips, which stay in the processor's cache
        values[:, start : start + 32] = np.array(columns[start : start + 32]).T
    return values


def _besides(context: Context, taken: list[Column]) -> list[Column]:
    known = set(taken)
    return [column for column in context.grid.columns if column not in known]


def _without_footer(context: Context, keyed: KeyColumns, rows: Mask) -> Mask:
    """Under a table of regions, a row of totals is not a region."""
    last = int(np.flatnonzero(rows)[-1])
    names = [text for column in keyed.all() if (text := column.text(last))]
    if keyed.region and rows.sum() > 1 and names and all(map(is_summary, names)):
        return rows & (np.arange(len(rows)) != last)
    return rows


def _undated(context: Context, free: list[Column], counted: list[Column]) -> Table:
    """Bare counts that take their dates from the user's start date."""
    grid = context.grid
    everything = np.ones(len(grid), dtype=bool)
    keyed = key_columns(context, free, everything)
    if not any(column.numeric for column in counted):
        raise UserError(
            tr("No dates and counts were found. The table needs a column of dates and one of counts.")
        )
    if len(grid) == 1 and len(counted) > 3 and not counted[0].named:  # one row is as good as one column
        cells = np.array([column.cells[0] for column in grid.columns], dtype=object)
        grid.columns, grid.overflow = [Column("Column 1", cells, named=False)], None
        return _undated(context, grid.columns, grid.columns)
    clocks = [c for c in free if meaning(c.name).role in ("day", "date") and c.sample]
    if (years := column_of(context, "year")) and not clocks and not context.choices.start_date:
        context.point_at(years)
        raise UserError(
            with_flag(
                tr(
                    "The table has years under '{name}', and no weeks or months were found. Say which column has them. "
                    "Yearly counts cannot be forecast.",
                    name=years.name,
                ),
                '--column "NAME=week"',
            )
        )
    if clocks and all(text.isdecimal() and is_year(int(text)) for text in clocks[0].sample):
        context.point_at(clocks[0])
        raise too_long(clocks[0].sample[0])
    if clocks and not clocks[0].numeric:
        context.point_at(clocks[0], 0)
        raise UserError(
            tr(
                "'{text}' under '{name}' is not a date that can be read. Write dates like 2020-03-15.",
                text=clocks[0].sample[0][:40],
                name=clocks[0].name,
            )
        )
    if len(counted) > 1 and not counted[0].named:
        raise UserError(
            with_flag(
                tr(
                    "No dates were found, and no line of names above the numbers. Add a first line that names the "
                    "columns or, if there is one, say which it is."
                ),
                "--header-row",
            )
        )
    values = numbers_in(context, counted, ~everything)[0]
    if not np.isfinite(values).any():
        raise UserError(
            tr(
                "The table has no dates, and no counts under '{name}'. Check that it is the right file.",
                name=counted[0].name,
            )
        )
    if np.nanmax(values) < 1 and abs(np.nansum(values) - 1) < 0.02:
        raise UserError(
            tr(
                "These are shares that add up to 1, such as a serial interval, and not counts. Choose a file of "
                "counts."
            )
        )
    if clocks:
        steps = clocks[0].numbers(".")[0].astype(float)
    elif keyed.all():
        raise UserError(
            with_flag(
                tr(
                    "The table has {names}, and no dates were found. Say which column has them, or add one.",
                    names=words.listed([words.named(c.name) for c in keyed.all()]),
                ),
                '--column "NAME=date"',
            )
        )
    else:
        numbered = np.flatnonzero(np.isfinite(values))
        steps = np.arange(len(grid), dtype=float)
        steps[: numbered[0]] = steps[numbered[-1] + 1 :] = np.nan
        if is_summary(grid.columns[0].text(int(numbered[-1]))):
            steps[numbered[-1]] = np.nan
    return _long(context, counted_dates(context, steps), (clocks or grid.columns)[0], free, counted)
