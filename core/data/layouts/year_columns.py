"""Weeks or months down the side and a column for each year, as surveillance bulletins print them."""

import numpy as np

from core.data.columns.dating.date_parts import number_parts, parts
from core.data.columns.vocabulary import is_summary, meaning
from core.data.formats.cells import Column, is_empty
from core.data.formats.grid import year_cells
from core.data.reading.context import Context

_KEPT = ("week", "month", "place", "split")  # other numbers are means or thresholds, and of no one year


def _names_years(column: Column) -> bool:
    """Where the rows have their own years, a heading such as 2000 is a region's code."""
    return any(
        (found := parts(text) or number_parts(text, True)) and found.year for text in column.sample[:3]
    )


def stack_years(context: Context) -> None:
    """Rewrite such a table with one year under another. Any other table is left as it is."""
    grid = context.grid
    years = [grid.columns[at] for at in year_cells([column.name for column in grid.columns])]
    if not years:
        return
    others = [column for column in grid.columns if column not in years]
    years = [column for column in years if context.told(column) != "ignore"]
    periods = [column for column in others if meaning(column.name).role in ("week", "month")]
    if not years or any(map(context.told, years)) or any(map(_names_years, periods)):
        return
    context.guesses.roles.update((column.name, "counts") for column in years)
    # A year has no week 53, or has not got that far, where its cell is empty.
    filled = [np.flatnonzero(~np.array([is_empty(text) for text in c.labels])[c.codes]) for c in years]
    rows = np.concatenate(filled)
    if not len(rows):
        return
    kept = [c for c in others if not c.numeric or context.told(c) or meaning(c.name).role in _KEPT]
    names = np.repeat(np.array([column.name for column in years], dtype=object), list(map(len, filled)))
    counts = np.concatenate([c.cells[own].astype(object) for c, own in zip(years, filled, strict=True)])
    columns = [Column(column.name, column.cells[rows], column.named) for column in kept]
    context.dashes = any("-" in column.labels for column in years)
    context.totalled = any(is_summary(column.name) for column in others)
    context.grid = grid.rearranged([*columns, Column("year", names), Column("count", counts)], rows)
