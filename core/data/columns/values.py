"""The numbers in a table, whichever marks it has for decimals and thousands."""

import re

import numpy as np

from core.data.choices import with_flag
from core.data.columns.unreadable import BadCells, note_bad_counts
from core.data.columns.vocabulary import meaning
from core.data.formats.cells import Column, Mask, decimal_mark, fraction_mark, is_withheld, marks
from core.data.reading.context import Context
from core.data.series import Floats
from core.text import words
from core.text.i18n import tr

_BRACKETED = re.compile(r"(.+?) ?\((.+)\)")
_UNDEFINED = ("Inf", "inf", "#DIV/0!")


def split_brackets(context: Context) -> None:
    """Makes two columns of one such as "Cases (deaths)", whose cells are like "299 (3)"."""
    for column in context.grid.columns[:200]:
        names = None if column.parsed else _BRACKETED.fullmatch(column.name)
        if names and 2 * sum(map(_holds_two_numbers, column.sample)) > len(column.sample):
            cells = [found.groups() if (found := _BRACKETED.fullmatch(t)) else (t, "") for t in column.labels]
            at, halves = context.grid.columns.index(column), np.array(cells, dtype=object)[column.codes].T
            context.grid.columns[at : at + 1] = map(Column, names.groups(), halves)
            context.guesses.roles[column.name] = "counts"


def _holds_two_numbers(text: str) -> bool:
    return re.fullmatch(r"[\d., ]+\([\d., %]+\)", text) is not None


def strip_percent_signs(context: Context) -> None:
    """Make numbers of cells such as "5.2%", in columns of rates or of unnamed values."""
    for at, column in enumerate(context.grid.columns[:200]):
        if column.parsed or meaning(column.name).role not in ("rate", "count"):
            continue
        if 2 * sum(text.endswith("%") for text in column.sample) > len(column.sample):
            texts = np.array([text.rstrip("% ") for text in column.labels], dtype=object)
            context.grid.columns[at] = Column(column.name, texts[column.codes])
            context.percents.add(column.name)


def numbers_in(context: Context, columns: list[Column], rows: Mask, across: bool = False) -> list[Floats]:
    """The numbers in some columns. Anything else in one of the chosen rows is unknown.

    With `across`, the columns are dates of one set of counts.
    """
    rates = {c for c in columns if not c.parsed and _holds_rates(context, c)}
    decimal = context.choices.decimal or context.guesses.values.get("decimal")
    if not decimal:
        decimal, example = decimal_mark(
            [c for c in columns if c not in rates],
            context.grid.delimiter,
            across,
            rows if rows.any() else None,
        )
        if example:
            _note_thousands(context, example)
    context.guesses.values["decimal"] = decimal
    found, bad, withheld = [], [], dict[str, str]()
    for column in columns:
        own = decimal
        if column in rates and not context.choices.decimal:
            own = fraction_mark(column, context.grid.delimiter) or decimal
        elif not (context.choices.decimal or across) and (example := _grouped(column, decimal)):
            own = "," if decimal == "." else "."
            _note_thousands(context, example)
        values, wrong = column.numbers(own)
        if not (context.choices.decimal or across or context.grid.delimiter):
            values = _mistaken_for_fractions(context, column, values)
        if wrong is not None and column in rates:  # a rate over nothing
            wrong = wrong & ~np.array([text in _UNDEFINED for text in column.labels])[column.codes]
        if wrong is not None and (wrong & rows).any():
            bad.append(BadCells(column, wrong & rows))
            values = np.where(wrong, np.nan, values)
        if hidden := next(filter(is_withheld, column.written()), ""):
            withheld[column.name] = hidden
        context.dashes |= not column.parsed and not {"-", "–"}.isdisjoint(column.labels)
        found.append(values)
    if withheld and not context.withheld:
        context.withheld = True
        context.doubt(
            tr(
                "Cells such as '{hidden}' under {names} were read as unknown, so totals may be too low.",
                hidden=next(iter(withheld.values())),
                names=words.abridged([words.named(name) for name in withheld], 4, 3),
            )
        )
    if bad:
        note_bad_counts(context, bad, int(rows.sum()), len(context.grid.columns) if across else 0)
        context.unreadable = np.any([one.rows for one in bad], axis=0)
    return found


def _holds_rates(context: Context, column: Column) -> bool:
    if column.name in context.percents:
        return True
    told = context.choices.counts == "rate" or context.told(column).endswith(":rate")
    if "inciden" in column.name.lower() and not any(map(str.isdecimal, column.sample)):
        return True
    return told or meaning(column.name).role == "rate"


def _note_thousands(context: Context, example: str) -> None:
    context.note(
        "thousands",
        with_flag(
            tr("Numbers such as '{example}' were read as thousands.", example=example), "--decimal changes it"
        ),
    )


def _grouped(column: Column, decimal: str) -> str:
    """A cell such as 3.001, in a column of cases whose other cells are whole, whatever other columns do."""
    marked = [text for text in column.written() if decimal in text and marks(text)]
    if not marked or not meaning(column.name).measure or "inciden" in column.name.lower():
        return ""
    plain = [len(text) for text in column.labels if text.isdecimal() and text != "0"]
    return marked[0] if plain and max(plain) <= 3 and all(marks(text) != decimal for text in marked) else ""


def _mistaken_for_fractions(context: Context, column: Column, values: Floats) -> Floats:
    """A spreadsheet set to another country stores 3.001 as a fraction, among counts in the hundreds."""
    said = meaning(column.name)
    if not said.measure or said.role or values.dtype.kind != "f":
        return values
    broken = values % 1 > 0
    odd, whole = values[broken], values[values % 1 == 0]
    if not len(odd) or not len(whole) or odd.min() < 1 or not 10 * odd.max() < whole.max() < 1000:
        return values
    if not np.allclose(odd, odd.round(3), rtol=0, atol=1e-9) or odd.min() > 2 * whole.max() / 100:
        return values
    example = words.formatted(float(odd[0]), ".3f")
    context.doubt(
        with_flag(
            tr(
                "Fractions such as {example} under '{name}' were read as thousands, since counts are whole.",
                example=example,
                name=column.name,
            ),
            "--decimal . keeps them",
        )
    )
    return np.where(broken, np.rint(values * 1000), values)
