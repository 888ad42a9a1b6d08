"""Rows that are not counted: those that are marked as deleted, that repeat a record, or that the user leaves out."""

import re

import numpy as np

from core.data.choices import with_flag
from core.data.columns.classification import holds_coded_classes
from core.data.columns.dating.date_parts import parts
from core.data.columns.evidence.people import identifies_rows
from core.data.columns.lexicon import YES
from core.data.columns.vocabulary import header_words, meaning
from core.data.formats.cells import Column, Mask, is_empty
from core.data.names import fold
from core.data.reading.context import Context
from core.errors import UserError
from core.text import words
from core.text.i18n import tr, trn

_DELETED = re.compile(
    r"deleted|voided|duplicated?|supprimee?|doublon|eliminad[oa]|borrad[oa]|anulad[oa]|apagad[oa]|duplicad[oa]|"
    r"geloscht|storniert|cancellato"
)
_STATUS = {"status", "state", "statut", "etat", "estado", "situacao", "stato"}
_MOST_CATEGORIES = 30
_SAME_RECORD = 0.8  # the share of the other columns in which two rows of one id must agree


def drop_unwanted_rows(context: Context) -> None:
    """Takes the rows that the user leaves out, and the deleted ones, out of the table."""
    grid = context.grid
    dropped = np.zeros(len(grid), bool)
    for column in grid.columns[:400]:
        _offer_categories(context, column)
        values = [
            fold(value) for name, value in context.choices.without_rows if fold(name) == fold(column.name)
        ]
        if (
            values
            and (rows := np.array([fold(text) in values for text in column.labels])[column.codes]).any()
        ):
            chosen = [words.named(text) for text in column.labels if fold(text) in values]
            message = tr(
                "Rows with {values} under '{name}' were left out, as you chose: {count:,} in all.",
                values=words.listed(chosen, "or"),
                name=column.name,
                count=int(rows.sum()),
            )
            context.note("skipped", message)
            dropped |= rows
        elif not context.told(column) and (rows := _deleted(column)).any():
            context.guesses.reasons[column.name] = "deleted"
            message = trn(
                "{count} row is marked as deleted or as a duplicate under '{name}', and was not counted.",
                "{count} rows are marked as deleted or as duplicates under '{name}', and were not counted.",
                int(rows.sum()),
                name=column.name,
            )
            context.note("skipped", with_flag(message, f'--column "{column.name}=ignore" counts them'))
            context.inferred[column.name] = "ignore"
            dropped |= rows
    if dropped.all():
        raise UserError(tr("Every row is left out. Keep some, or check that this is the right file."))
    if dropped.any():
        context.grid = grid.only(~dropped)


def _offer_categories(context: Context, column: Column) -> None:
    """The cells by which the reading screen offers to leave rows out."""
    if (
        len(context.guesses.categories) < 60
        and not parts(column.name)
        and len(set(column.sample)) <= _MOST_CATEGORIES
    ):
        groups = (
            context.told(column) in ("split", "measure") or not column.numeric or holds_coded_classes(column)
        )
        if groups and 1 < len(column.labels) <= _MOST_CATEGORIES and not any(map(parts, column.sample[:2])):
            context.guesses.categories[column.name] = tuple(sorted(filter(None, column.labels)))


def _deleted(column: Column) -> Mask:
    said = header_words(column.name)
    if any(map(_DELETED.fullmatch, said)) and not meaning(column.name).measure:
        marks = [fold(text) in YES or parts(text) is not None for text in column.labels]
        counts = column.numeric and len(column.labels) > 3
        return np.array(marks)[column.codes] & (not counts)
    if said & _STATUS and not column.parsed:
        return np.array([_DELETED.fullmatch(fold(text)) is not None for text in column.labels])[column.codes]
    return np.zeros(1, bool)


def repeated_records(context: Context, rows: Mask) -> Mask:
    """In a list of cases, the rows that repeat an earlier one's id and nearly all its details."""
    columns = context.grid.columns[:60]
    repeats = np.zeros(len(rows), bool)
    if context.choices.duplicates == "sum":
        return repeats
    ids = [column for column in columns if identifies_rows(column)]
    for column in sorted(ids, key=lambda column: not meaning(column.name).code):
        filled = np.array([not is_empty(text) for text in column.labels])[column.codes] & rows
        first = np.full(len(column.labels), len(rows))
        np.minimum.at(first, column.codes[filled], np.flatnonzero(filled))
        later = np.flatnonzero(filled & (first[column.codes] != np.arange(len(rows))))
        others = [other for other in columns if other not in ids]
        if not len(later) or not others:
            continue
        alike = np.mean(
            [other.codes[later] == other.codes[first[column.codes[later]]] for other in others], axis=0
        )
        repeats[later[alike >= _SAME_RECORD]] = True
        _tell(context, column, int(repeats.sum()), int((alike < _SAME_RECORD).sum()), len(rows))
        if repeats.any():
            break
    return repeats


def _tell(context: Context, column: Column, repeats: int, differing: int, rows: int) -> None:
    if repeats:
        context.guesses.values["duplicates"] = "first"
        message = trn(
            "{count} row repeats an earlier record, with the same '{name}', and was not counted again.",
            "{count} rows repeat an earlier record, with the same '{name}', and were not counted again.",
            repeats,
            name=column.name,
        )
        context.note("skipped", with_flag(message, "--duplicates sum counts them"))
    if differing and meaning(column.name).code and differing < 0.25 * rows:  # or it is no id of a case
        context.doubt(
            trn(
                "{count} row has an earlier one's '{name}' with other details, and was counted as another case.",
                "{count} rows have an earlier one's '{name}' with other details, and were counted as other cases.",
                differing,
                name=column.name,
            )
        )
