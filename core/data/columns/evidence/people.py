"""Signs that each row of a table is one person."""

import re

import numpy as np

from core.data.columns.evidence.codes import holds_record_numbers
from core.data.columns.lexicon import AGE_WORDS, CASE_WORDS, SEX_WORDS
from core.data.columns.vocabulary import header_words, meaning
from core.data.formats.cells import Column, is_empty
from core.data.names import is_total

_ANSWER_CODES = {"", *map(str, range(10)), "88", "97", "98", "99", "999"}


def identifies_rows(column: Column) -> bool:
    """Whether a column gives most rows an id of their own, by its header or by its cells."""
    said = meaning(column.name)
    if len(column.labels) < max(0.5 * len(column.cells), 3) or said.role in (
        "place",
        "date",
        "derived",
        "split",
    ):
        return False
    if said.code or said.personal:
        return True
    if column.numeric:
        return holds_record_numbers(column)
    return bool(
        np.mean([re.fullmatch(r"[\w/.-]*\d[\w/.-]*", text) is not None for text in column.sample]) > 0.9
    )


def holds_single_ages(column: Column) -> bool:
    """Ages year by year, where a table of counts would have bands."""
    if not (
        header_words(column.name) & AGE_WORDS and meaning(column.name).role == "split" and column.numeric
    ):
        return False
    return not meaning(column.name).code and len(column.labels) >= min(25, len(column.cells) / 3)


def holds_sexes(column: Column) -> bool:
    return bool(header_words(column.name) & SEX_WORDS) and not any(map(is_total, column.sample))


def is_coded_answer(column: Column) -> bool:
    """A few small numbers, as for yes, no and unknown, under a header that does not plainly say that they count."""
    said = meaning(column.name)
    if said.role == "count" or (header_words(column.name) & CASE_WORDS and (not said.rest or said.disease)):
        return False
    return len(column.labels) <= 12 and all(text in _ANSWER_CODES or is_empty(text) for text in column.labels)


def plainly_counts(column: Column) -> bool:
    said = meaning(column.name)
    named = said.role == "count" or (said.measure and not said.role and (not said.rest or said.disease))
    return bool(named) and not is_coded_answer(column)
