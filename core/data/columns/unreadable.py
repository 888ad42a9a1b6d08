"""Cells that hold no count and rows that have no date. A few are left out and listed; many raise a question."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from core.data.choices import Question
from core.data.columns.dating.date_parts import parts
from core.data.columns.vocabulary import is_summary
from core.data.formats.cells import Column, Mask
from core.data.formats.delimited import extra_cells
from core.data.reading.context import Context
from core.text import words
from core.text.i18n import tr, trn

_LISTED = 5


class BadCells(NamedTuple):
    column: Column
    rows: Mask


def _are_few(bad: int, all_cells: int) -> bool:
    return bad <= max(3, 0.05 * all_cells) and 4 * bad <= all_cells


def _ask_to_skip(context: Context, fault: str, column: Column | str, row: int, answer: str) -> None:
    if not context.choices.bad_cells:
        context.point_at(column, row)
        raise Question(fault, "bad_cells", [(answer, "skip")])


def _cell(context: Context, column: Column, row: int) -> str:
    """Where a cell is, and what it holds unless that is free text, which may tell of a patient."""
    text, line = column.text(row), context.grid.line(row)
    if not text or len(text) > 20 or sum(word.isalpha() for word in text.split()) > 1:
        return tr("{line:lower} under '{name}'", line=line, name=column.name)
    return tr("'{text}' in {line:lower} under '{name}'", text=text, line=line, name=column.name)


def _some(context: Context, found: Sequence[BadCells]) -> str:
    cells = [(row, one.column) for one in found for row in np.flatnonzero(one.rows)[: _LISTED + 1].tolist()]
    cells.sort(key=lambda cell: cell[0])
    texts = [_cell(context, column, row) for row, column in cells[:_LISTED]]
    return words.listed([*texts, tr("others")] if len(cells) > _LISTED else texts)


def note_bad_counts(context: Context, found: Sequence[BadCells], rows: int, alike: int) -> None:
    """Each column has `rows` cells. Where they are the dates of one set of counts, `alike` is how many there are."""
    count = sum(int(one.rows.sum()) for one in found)
    for one in found:
        if not (_are_few(count, rows * alike) if alike else _are_few(int(one.rows.sum()), rows)):
            row = int(one.rows.argmax())
            fault = tr(
                "{line} has '{text}' under '{name}', which is not a count. Correct such cells, give the column "
                "another role, or read them as unknown.",
                line=context.grid.line(row),
                text=one.column.text(row)[:40],
                name=one.column.name,
            )
            _ask_to_skip(context, fault, one.column, row, tr("read them as unknown"))
    if found:
        context.doubt(
            trn(
                "{count} cell is not a count, and was read as unknown, so totals may be too low: {cells}.",
                "{count} cells are not counts, and were read as unknown, so totals may be too low: {cells}.",
                count,
                cells=_some(context, found),
            )
        )


def without_overflow(context: Context, rows: Mask) -> Mask:
    """A row with more cells than the header may have its counts under the wrong names."""
    overflow = context.grid.overflow
    if overflow is None or not (bad := overflow & rows).any():
        return rows
    first = int(bad.argmax())
    fault = str(extra_cells(context.grid.line(first), context.grid.delimiter))
    if (rows & ~bad).sum() == 0:
        context.point_at("", first)
        raise extra_cells(context.grid.line(first), context.grid.delimiter)
    _ask_to_skip(context, fault, "", first, tr("leave such rows out"))
    context.doubt(
        trn(
            "{count} row has more cells than the header, and was left out: {line:lower}.",
            "{count} rows have more cells than the header, and were left out. The first is {line:lower}.",
            int(bad.sum()),
            line=context.grid.line(first),
        )
    )
    return rows & ~bad


def note_undated(context: Context, rows: Mask, column: Column, counted: list[Column]) -> None:
    """Of the rows with counts and no date, totals and quarters are no loss. The others are listed."""
    if rows.all():
        return
    grid, last, decimal = context.grid, int(np.flatnonzero(rows)[-1]), context.guesses.values["decimal"]
    undated = ~rows & np.any([np.isfinite(c.numbers(decimal)[0]) for c in counted], axis=0)
    for other in (column, *grid.columns[:6]):
        undated &= ~_where(other, undated, is_summary)
    sums = _where(column, undated, lambda text: (found := parts(text)) and found.kind == "long")
    blank = _where(column, undated, lambda text: not text)
    sums |= _subtotals(context, rows, blank, counted[0])
    if sums.any():
        context.note(
            "skipped",
            trn(
                "{count} row is a subtotal, and was left out: {line:lower}.",
                "{count} rows are subtotals, and were left out. The first is {line:lower}.",
                int(sums.sum()),
                line=grid.line(int(sums.argmax())),
            ),
        )
    undated &= ~sums
    below = (
        undated & (np.arange(len(rows)) > last) & ~_where(column, undated, lambda text: text[:1].isdecimal())
    )
    if below.any():
        line = grid.line(int(below.argmax()))
        context.note(
            "skipped", tr("{line} is under the table and has no date, so it was left out.", line=line)
        )
    if (stray := undated & ~below).any():
        _note_stray(context, column, stray, int(rows.sum()))


def _note_stray(context: Context, column: Column, stray: Mask, dated: int) -> None:
    row, count = int(stray.argmax()), int(stray.sum())
    if not _are_few(count, dated + count):
        line, text = context.grid.line(row), column.text(row)[:40]
        if text:
            fault = tr(
                "{line} has '{text}' under '{name}', which is not a date like the others.",
                line=line,
                text=text,
                name=column.name,
            )
        else:
            fault = tr("{line} has counts but no date.", line=line)
        remedy = tr("Correct such rows, or leave them out.")
        _ask_to_skip(context, words.sentences(fault, remedy), column, row, tr("leave such rows out"))
    context.doubt(
        trn(
            "{count} row has counts and no readable date, and was left out: {cells}.",
            "{count} rows have counts and no readable date, and were left out: {cells}.",
            count,
            cells=_some(context, [BadCells(column, stray)]),
        )
    )


def _where(column: Column, among: Mask, holds: Callable[[str], object]) -> Mask:
    """Those of some rows whose cell passes a test."""
    passing = [code for code in np.unique(column.codes[among]).tolist() if holds(column.labels[code])]
    return among & np.isin(column.codes, passing)


def _subtotals(context: Context, dated: Mask, blank: Mask, counted: Column) -> Mask:
    """The undated rows of a place that has no dated row, or whose count is the sum of the dated rows above them."""
    found = np.zeros(len(blank), bool)
    if not blank.any():
        return found
    texts = [c for c in context.grid.columns[:12] if not c.numeric and len(c.labels) < 0.75 * len(blank)]
    for column in texts:
        named = blank & ~_where(column, blank, lambda text: not text)
        if named.any() and not np.isin(column.codes[named], column.codes[dated]).any() and named.sum() > 1:
            found |= named
    values = np.nan_to_num(counted.numbers(context.guesses.values["decimal"])[0].astype(float))
    running = np.append(0.0, np.cumsum(values * dated))
    for row in np.flatnonzero(blank & ~found)[:2000].tolist():
        found[row] = row > 1 and values[row] > 0 and (running[row] - running[: row - 1] == values[row]).any()
    return found
