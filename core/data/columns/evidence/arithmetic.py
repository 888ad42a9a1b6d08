"""Columns that follow from others: a rate from its count, and a total from its parts."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from core.data.choices import Question, with_flag
from core.data.columns.row_keys import combine
from core.data.columns.vocabulary import meaning
from core.data.formats.cells import Column, fraction_mark
from core.data.reading.context import Context
from core.data.series import Floats
from core.text import words
from core.text.i18n import tr

_ROWS_JUDGED = 5000
_NEARLY_ALL = 0.95
_FEWEST_ROWS = 6


def _judged(context: Context, column: Column) -> Floats:
    decimal = context.choices.decimal or fraction_mark(column, context.grid.delimiter) or "."
    return column.numbers(decimal)[0][:: len(column.cells) // _ROWS_JUDGED + 1].astype(float)


def mostly_fractions(values: Floats) -> bool:
    known = values[np.isfinite(values)]
    return bool(2 * np.count_nonzero(known % 1) > np.count_nonzero(known))


def set_rates_aside(context: Context, counted: list[Column], places: list[Column]) -> None:
    """Those that are a count beside them over a population: the table's own, or one for each place."""
    people = next(
        (c for c in context.grid.columns if meaning(c.name).role == "population" and c.numeric), None
    )
    if len(counted) < 2:
        return
    values = {column: _judged(context, column) for column in counted}
    whole = [c for c in counted if not mostly_fractions(values[c]) and meaning(c.name).role != "rate"]
    for column in counted:
        if context.told(column) or meaning(column.name).role in (
            "rate",
            "other",
        ):  # those are known for what they are
            continue
        counts = [values[other] for other in whole if other is not column]
        if people and any(
            _is_per_head(values[column], count / _positive(_judged(context, people))) for count in counts
        ):
            context.leave_out(column, "rate")
        elif column not in whole:
            rows = len(column.cells)
            place = combine([c.codes for c in places], rows)[0][:: rows // _ROWS_JUDGED + 1]
            if any(_is_proportional(values[column], count, place) for count in counts):
                context.leave_out(column, "rate")


def _positive(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)


def _is_per_head(rates: Floats, per_person: Floats) -> bool:
    rounding = 0.051 if mostly_fractions(rates) else 0.51
    both = (rates > 2 * rounding) & (per_person > 0)
    if both.sum() < _FEWEST_ROWS or len(np.unique(rates[both])) < 4:
        return False
    scale = 10.0 ** np.rint(np.log10(np.median(rates[both] / per_person[both])))
    # Among some 100,000 people, a count is close to its rate and could be taken for the rate's own.
    close = np.abs(scale * per_person[both] - rates[both]) <= rounding
    return scale >= 100 and bool(np.mean(close) >= _NEARLY_ALL)


def _is_proportional(rates: Floats, counts: Floats, place: np.ndarray) -> bool:
    both = (rates >= 0.5) & (counts > 0)
    ratios, place = rates[both] / counts[both], place[both]
    if both.sum() < max(_FEWEST_ROWS, 3 * len(np.unique(place))) or len(np.unique(counts[both])) < 4:
        return False
    usual = (np.bincount(place, ratios) / np.maximum(np.bincount(place), 1))[place]
    return bool(np.mean(np.abs(ratios / usual - 1) < 0.1) >= _NEARLY_ALL)


def is_sum(total: Floats, parts: Sequence[Floats]) -> bool:
    """Whether, in nearly every row, a number is the sum of at least two others that are not always zero."""
    some = total > 0
    if some.sum() < _FEWEST_ROWS or sum(bool((part > 0).any()) for part in parts) < 2:
        return False
    return bool(np.mean(np.nansum(parts, axis=0)[some] == total[some]) >= _NEARLY_ALL)


def infer_total(context: Context, counted: list[Column]) -> None:
    """Where no header names a measure, and one column is the sum of other unknown ones, it is the cases."""
    unknown = [column for column in counted if not meaning(column.name).role]
    said = [meaning(column.name) for column in counted]
    if (
        len(unknown) < 3
        or any(map(context.told, counted))
        or any(s.measure or s.role == "count" for s in said)
    ):
        return
    values = {column: _judged(context, column) for column in unknown}
    total = max(unknown, key=lambda column: np.nansum(values[column]))
    others = [column for column in unknown if column is not total]
    choices = [
        others,
        *map(list, combinations(others[:8], 2)),
    ]  # or of two, as of the sexes beside the deaths
    if not (parts := next((own for own in choices if is_sum(values[total], [values[c] for c in own])), [])):
        return
    context.inferred[total.name] = "cases"
    names = words.abridged([words.named(column.name) for column in parts], 4, 3)
    context.doubt(
        with_flag(
            tr("'{name}' is the sum of {parts}, and was taken for the cases.", name=total.name, parts=names),
            '--column "NAME=cases" chooses another',
        )
    )
    context.guesses.ask(which_holds_cases([column.name for column in (total, *parts)]))


def which_holds_cases(names: Sequence[str]) -> Question:
    answers = [(name, (name, "cases")) for name in names]
    own_names = tr("none: keep their own names"), (names[0], names[0])
    return Question(tr("Which column holds the cases?"), "columns", [*answers[:3], own_names, *answers[3:]])
