"""The columns of a table that may hold counts, by their headers and then by their cells."""

from core.data.choices import ROLES
from core.data.columns.dating.date_columns import TIME_ROLES
from core.data.columns.evidence.arithmetic import infer_total, set_rates_aside
from core.data.columns.evidence.codes import set_codes_aside
from core.data.columns.evidence.descriptions import choose_places, set_sources_aside
from core.data.columns.labels import parse
from core.data.columns.lexicon import OTHER_SIGNALS
from core.data.columns.vocabulary import meaning, rate_unit
from core.data.formats.cells import Codes, Column, marks
from core.data.indicators import REPORT_COUNTS
from core.data.layouts.provisional import is_flag
from core.data.names import fold
from core.data.reading.context import Context

_NOT_COUNTS = (*TIME_ROLES, "population", "split", "measure", "disease", "code", "derived")
_MOST_EXAMINED = 60  # more columns than this are those of regions or diseases


def examine(context: Context, free: list[Column], when: Codes) -> None:
    """Checks the cells against what the headers claim. `when` numbers the date of each row."""
    texts = text_columns(free[:_MOST_EXAMINED])
    set_sources_aside(context, texts, when)
    choose_places(context, free[:_MOST_EXAMINED])
    texts = [column for column in texts if context.told(column) != "ignore"]
    if len(counted := count_columns(context, free)) > _MOST_EXAMINED:
        return
    places = [
        c for c in texts if meaning(c.name).role == "place" or context.told(c) in ("region", "province")
    ]
    set_codes_aside(context, counted, texts, when)
    set_rates_aside(context, count_columns(context, free), places)
    if places:
        infer_total(context, count_columns(context, free))


def text_columns(free: list[Column]) -> list[Column]:
    return [c for c in free if not c.numeric and c.sample and meaning(c.name).role not in TIME_ROLES]


def count_columns(context: Context, free: list[Column]) -> list[Column]:
    found = []
    for column in free:
        said, told = meaning(column.name), context.told(column)
        if told:
            wanted = told not in ROLES
        elif (
            is_flag(column)
            or (said.role in _NOT_COUNTS and parse(column.name).indicator not in REPORT_COUNTS)
            or said.personal
            or (said.role == "place" and not said.rest)
        ):
            wanted = False
        else:  # a column called "cases" with words in it is a fault to report, not a column to pass over
            wanted = column.numeric or (
                bool(said.measure and not said.rest and column.sample)
                and (said.measure == "cases" or any(map(marks, column.sample)))
            )
        if wanted:
            found.append(column)
    if any(meaning(column.name).role != "rate" and _counts_people(context, column) for column in found):
        for column in filter(_is_per_head, found):
            context.leave_out(column, "rate")
        found = [column for column in found if context.told(column) != "ignore"]
    named = [column for column in found if column.named or context.told(column)]
    return named or [column for column in found if len(found) == 1 or not _is_row_number(column)]


def _counts_people(context: Context, column: Column) -> bool:
    said = meaning(column.name)
    return bool(context.told(column) or said.measure or said.role == "count") and said.role != "other"


def _is_per_head(column: Column) -> bool:
    """A rate that only restates the counts beside it. A share of tests or visits says something more."""
    said = meaning(column.name)
    return said.role == "rate" and not (
        rate_unit(column.name) == "%" and (said.disease or OTHER_SIGNALS.search(fold(column.name)))
    )


def _is_row_number(column: Column) -> bool:
    start = column.text(0)
    return start in ("0", "1") and all(
        column.text(at) == str(int(start) + at) for at in range(min(20, len(column.cells)))
    )
