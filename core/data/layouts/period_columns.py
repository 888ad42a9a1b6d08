"""Periods across the top that are not whole dates: months beside a column of years, or each with an indicator."""

import numpy as np

from core.data.columns.dating.date_columns import holds_dates
from core.data.columns.dating.date_parts import bare_period, number_parts, parts
from core.data.columns.dating.month_words import in_english
from core.data.columns.evidence.periods import holds_years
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
    if months := _foreign_months(grid.columns, dated):
        _stack(context, months, "period" if parts(next(iter(months.values()))[0]) else "month")
        return
    if dated:
        first = parts(dated[0].name) or bare_period(dated[0].name)
        if first and not first.year and any(_is_year(context, c) for c in grid.columns if c not in dated):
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


def _is_year(context: Context, column: Column) -> bool:
    role = context.role(column) or meaning(column.name).role
    return role == "year" or (not role and column.numeric and holds_years(column))


def _foreign_months(columns: list[Column], dated: list[Column]) -> dict[Column, tuple[str, str]]:
    """The columns under months' names, if some of those are in a language that the reader's own lists lack."""
    unknown = [c for c in columns[:200] if c.numeric and c.named and not meaning(c.name).measure]
    worded = [
        c for c in unknown if sum(map(str.isalpha, c.name)) > 2 and (c in dated or meaning(c.name).rest)
    ]
    if len(worded) < 6 or len(set(worded) - set(dated)) < 2 or any(map(holds_dates, columns[:8])):
        return {}
    names = zip(worded, in_english([column.name for column in worded]), strict=True)
    months = {column: (name, "") for column, name in names if parts(name) or bare_period(name)}
    return months if len(months) > max(len(dated), 5) else {}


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
    if kept and kept[-1] is grid.columns[-1] and kept[-1].numeric:  # their total, in any language
        total, *each = (column.numbers(".")[0].astype(float) for column in (kept[-1], *periods))
        kept = kept[:-1] if np.mean(np.nansum(each, axis=0) == total) > 0.8 else kept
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
