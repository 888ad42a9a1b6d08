"""Periods across the top that are not whole dates: months beside a column of years, or each with an indicator."""

import numpy as np

from core.data.columns.dating.date_parts import bare_period, number_parts, parts
from core.data.columns.vocabulary import is_summary, meaning
from core.data.formats.cells import Column
from core.data.formats.grid import dated_cells
from core.data.reading.context import Context

_MOST_WORDS = 6  # in a period's name: "Week 1 - 2024-01-01 - 2024-01-07"


def stack_periods(context: Context) -> None:
    """Rewrite such a table with one period under another. Any other table is left as it is."""
    grid = context.grid
    if len(grid.columns) < 4 or context.choices.date_column or context.choices.layout == "line-list":
        return
    dated = [grid.columns[at] for at in dated_cells([column.name for column in grid.columns])]
    if dated:
        first = parts(dated[0].name) or bare_period(dated[0].name)
        if (
            first
            and not first.year
            and any(meaning(c.name).role == "year" for c in grid.columns if c not in dated)
        ):
            periods = {
                c: (str(p.first) if p.kind == "week" else c.name, "")
                for c in dated
                if (p := parts(c.name) or bare_period(c.name))
            }
            _stack(
                context,
                periods,
                "week" if first.kind == "week" else "month" if first.kind == "month" else "date",
            )
        return
    split = {column: found for column in grid.columns if (found := _period_and_name(column.name))}
    if len({period for period, _ in split.values()}) > 2 and 2 * len(split) >= len(grid.columns) - 8:
        _stack(context, split, "period")


def _is_period(text: str) -> bool:
    found = parts(text) or (number_parts(text) if len(text) in (6, 8) else None)
    return found is not None and bool(found.year)


def _period_and_name(header: str) -> tuple[str, str] | None:
    """The two parts of a header such as DHIS2's "Malaria cases January 2024", in either order."""
    words = header.split()
    for size in range(min(len(words) - 1, _MOST_WORDS), 0, -1) if any(map(str.isdecimal, header)) else ():
        for period, name in ((words[-size:], words[:-size]), (words[:size], words[size:])):
            if _is_period(" ".join(period)) and not (
                size > 1 and period[0].isdecimal() and len(period[0]) < 3
            ):
                return " ".join(period), " ".join(name)
    return None


def _stack(context: Context, periods: dict[Column, tuple[str, str]], header: str) -> None:
    grid = context.grid
    context.guesses.roles.update((column.name, "counts") for column in periods)
    kept = [column for column in grid.columns if column not in periods and not is_summary(column.name)]
    chosen = {column: said for column, said in periods.items() if context.told(column) != "ignore"} or periods
    rows = np.tile(np.arange(len(grid)), len(chosen))
    whens, names = (
        np.repeat(np.array(texts, dtype=object), len(grid)) for texts in zip(*chosen.values(), strict=True)
    )
    columns = [Column(column.name, column.cells[rows], column.named) for column in kept]
    columns += [
        Column(header, whens),
        Column("count", np.concatenate([c.cells.astype(object) for c in chosen])),
    ]
    columns += [Column("indicator", names)] if names[0] else []
    context.totalled = context.totalled or any(is_summary(column.name) for column in grid.columns)
    context.grid = grid.rearranged(columns, rows)
