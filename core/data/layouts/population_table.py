"""A table of populations with no counts: a row for each place, with its years down the side or across the top."""

import re
from typing import NamedTuple

import numpy as np

from core.data.columns.row_keys import holds_ids
from core.data.columns.vocabulary import meaning, people_in_a_unit
from core.data.formats.cells import Column, decimal_mark
from core.data.names import PART_OF, is_total
from core.data.reading.context import Context

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


class Population(NamedTuple):
    """The people of one place in one year, or in year 0 where the table names none."""

    path: tuple[str, ...]  # the place's name, after those of any larger places that the table gives
    codes: tuple[str, ...]
    year: int
    size: float
    groups: tuple[str, ...] = ()  # of age or sex, where the table is divided so


def read_populations(context: Context) -> list[Population]:
    """Empty for any other kind of table."""
    columns = [column for column in context.grid.columns if context.told(column) != "ignore"]
    about = meaning(f"{context.grid.title} {context.grid.sheet} {context.name}").role == "population"
    if (
        about and len(context.grid) > 1 and not any(column.named for column in columns)
    ):  # years pass for numbers
        columns = [Column(column.text(0), column.cells[1:]) for column in columns]
    roles = {column: _role(context, column) for column in columns[:200]}
    sizes = {column: _year_in(column.name) for column, role in roles.items() if role == "population"}
    if not sizes and about:
        sizes = {c: _year_in(c.name) for c in roles if c.numeric and _YEAR.fullmatch(c.name)}
    if not sizes or any(role == "counts" for column, role in roles.items() if column not in sizes):
        return []
    if len(set(sizes.values())) < len(
        sizes
    ):  # several for one year, as of men and of women: the total, or the first
        total = next((c for c in sizes if meaning(c.name).kind == "total" or not meaning(c.name).rest), None)
        sizes = {column: sizes[column] for column in [total or next(iter(sizes))]}

    def having(role: str) -> list[Column]:
        return [column for column in roles if roles[column] == role and column not in sizes]

    names = sorted(having("place"), key=lambda c: (meaning(c.name).size, len(c.labels))) or having("text")[:1]
    codes, years, splits = having("code"), having("year"), having("split")
    if not names and not codes:
        return []
    for role, chosen in (("population", sizes), ("region", names[:1] or codes[:1]), ("province", names[1:])):
        context.guesses.roles.update((column.name, role) for column in chosen)
    decimal = context.choices.decimal or decimal_mark(list(sizes), context.grid.delimiter)[0]
    found = []
    for column, year in sizes.items():
        values = column.numbers(decimal)[0] * people_in_a_unit(column.name)
        for row in np.flatnonzero(values > 0).tolist():
            parts = (part for c in names for part in c.text(row).strip("/").split(PART_OF))
            path = tuple(dict.fromkeys(part for part in parts if part and not is_total(part)))
            own_year = _year_in(years[0].text(row)) if years else year
            ids = tuple(filter(None, (c.text(row) for c in codes)))
            found.append(
                Population(path, ids, own_year, float(values[row]), tuple(c.text(row) for c in splits))
            )
    return found


def _year_in(text: str) -> int:
    return int(found[0]) if (found := _YEAR.search(text)) else 0


def _role(context: Context, column: Column) -> str:
    """What a column would be in a table of populations. One of "counts" shows that it is not such a table."""
    told, said = context.told(column), meaning(column.name)
    if told:
        return {"population": "population", "region": "place", "province": "place", "split": "split"}.get(
            told, "counts"
        )
    if said.role == "population" and column.numeric:
        return "population"
    if said.role in ("year", "date") and column.sample and all(map(_YEAR.fullmatch, column.sample)):
        return "year"
    if said.measure or said.role in ("date", "week", "month", "day") or re.search(r"\d[-/W]\d", column.name):
        return "counts"
    if said.role == "split":
        return "split"
    if said.code or (said.role == "place" or not column.numeric) and column.sample and holds_ids(column):
        return "code"
    return "place" if said.role == "place" else "" if column.numeric else "text"
