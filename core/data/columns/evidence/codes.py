"""Numbers that name something and count nothing: the codes of places, and the numbers of rows and records."""

import numpy as np

from core.data.columns.labels import parse
from core.data.columns.row_keys import combine
from core.data.columns.vocabulary import header_words, meaning
from core.data.formats.cells import Codes, Column, is_empty
from core.data.indicators import REPORT_COUNTS
from core.data.reading.context import Context

_ROWS_A_PLACE = 3  # with fewer, a count may well stay the same
_FEWEST_RECORDS = 8
_NUMBER = {"n", "no", "num", "number", "numero"}  # of cases, or of a record


def set_codes_aside(context: Context, counted: list[Column], texts: list[Column], when: Codes) -> None:
    """`texts` may name each row's place, and `when` numbers its date."""
    uneven = is_uneven(when)
    for column in counted:
        said = meaning(column.name)
        if context.told(column) or parse(column.name).indicator in REPORT_COUNTS or not column.numeric:
            continue
        numbering = said.role == "count" and header_words(column.name) & _NUMBER
        plain = (said.measure and not said.rest) or (said.role == "count" and not numbering)
        if uneven and not plain and holds_record_numbers(column):
            context.leave_out(column, "id")
        elif (
            said.measure
            or (said.role and not numbering)
            or sum(context.told(c) != "ignore" for c in counted) < 2
        ):
            continue
        elif _numbers_rows(column) or (texts and _numbers_dates(column, when)):
            context.leave_out(column, "id")
        elif _is_fixed_by_place(column, texts):
            context.leave_out(column, "code")


def is_uneven(when: Codes) -> bool:
    """Whether dates differ in their number of rows, as they do in a list of cases and seldom in a table."""
    sizes = np.bincount(when)
    return len(sizes) < len(when) - 2 and np.mean(sizes == np.bincount(sizes).argmax()) < 0.8


def holds_record_numbers(column: Column) -> bool:
    """Whole numbers that never repeat, and all have one length or follow each other."""
    numbers = [text for text in column.labels if not is_empty(text)] if _seldom_repeats(column) else []
    if len(numbers) < _FEWEST_RECORDS or not all(map(str.isdecimal, numbers)):
        return False
    lengths = np.bincount([len(text) for text in numbers])
    one_length = lengths.argmax() >= 5 and lengths.max() >= 0.95 * len(numbers)
    return bool(one_length or np.mean(np.diff([float(text) for text in numbers]) == 1) >= 0.8)


def _seldom_repeats(column: Column) -> bool:
    if len(set(column.sample)) < 0.75 * len(column.sample):
        return False
    filled = np.array([not is_empty(text) for text in column.labels])
    return filled.sum() >= 0.75 * filled[column.codes].sum()


def _numbers_rows(column: Column) -> bool:
    steps = np.diff(column.numbers(".")[0][:1000].astype(float))
    return len(steps) >= _FEWEST_RECORDS and bool((steps == 1).all())


def _numbers_dates(column: Column, when: Codes) -> bool:
    """A running number of the dates, which all places share."""
    dates = int(when.max()) + 1
    if not _FEWEST_RECORDS <= dates <= len(when) / 2 or combine([column.codes, when], len(when))[1] > dates:
        return False
    values = column.numbers(".")[0].astype(float)
    steps = np.diff(np.unique(values[np.isfinite(values)]))
    return len(steps) >= _FEWEST_RECORDS - 1 and bool(np.mean(steps == 1) > 0.9)


def _is_fixed_by_place(column: Column, texts: list[Column]) -> bool:
    """Whether a place always has the same number. Zeros and ones do not show that, as rare diseases have them."""
    rows = len(column.cells)
    if np.nanmax(column.numbers(".")[0].astype(float), initial=0) <= 1:
        return False
    keys = [[text.codes] for text in texts] + [[text.codes for text in texts]] * bool(texts)
    for codes in keys:
        key, places = combine(codes, rows)
        if (
            len(column.labels) <= places <= rows / _ROWS_A_PLACE
            and combine([key, column.codes], rows)[1] == places
        ):
            return True
    return False
