"""Sums up what the reader did with each column of a table."""

from core.data.choices import PREVIEW_COLUMNS, ImportChoices
from core.data.columns.dating.date_columns import TIME_ROLES
from core.data.columns.dating.date_parts import parts
from core.data.columns.vocabulary import meaning
from core.data.names import fold
from core.data.reading.context import Context
from core.data.reading.roles import ColumnRead


def columns_read(context: Context, own: ImportChoices) -> tuple[ColumnRead, ...]:
    """`own` are the user's choices, without those of the publisher."""
    guesses, chosen = context.guesses, {fold(name) for name, _ in own.columns}
    found = []
    for at, name in enumerate(guesses.header):
        role, reason = guesses.roles.get(name, "ignore"), ""
        if role == "ignore":
            dated = any(parts(row[at]) for row in guesses.rows[:3])
            reason = "chosen" if fold(name) in chosen else _reason(context, name, dated)
        found.append(ColumnRead(name, role, reason))
    return tuple(found)


def _reason(context: Context, name: str, dated: bool) -> str:
    said = meaning(name)
    if known := context.guesses.reasons.get(name):
        return known
    if context.told(name) == "ignore":
        return "publisher"
    if any(column.name == name and not column.sample for column in context.grid.columns[:PREVIEW_COLUMNS]):
        return "empty"
    if dated or said.role in TIME_ROLES:
        return "date"
    if context.guesses.values.get("layout") == "line-list":
        return "personal"
    if said.code or said.role in ("derived", "rate"):
        return "code" if said.code else said.role
    return "repeat" if said.measure and not said.role else "unused"
