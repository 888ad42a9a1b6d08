"""One column of a table, and the numbers in it.

A column is read through its distinct values, so the work in Python does not grow with its length.
"""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date, datetime
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from core.data.choices import Question
from core.data.names import fold
from core.text.i18n import tr

Codes = NDArray[np.intp]
Mask = NDArray[np.bool_]

_EMPTY = re.compile(
    r"|[-–—−.?*_…/:x]+|#?n[./]?[adcrs]\.?|s[./]?[di]\.?|k\.? ?a\.?|nan|null|none|missing|unknown|pending"
    r"|not (available|reported)|no (data|report)|sin datos?|sem dados?|#n/[adv]|#nv|\\n",
    re.IGNORECASE,
)
_WITHHELD = re.compile(
    r"(<=?|≤) ?\d+|suppressed|masked|withheld|redacted|confidenti[ae]l|supprim[ée]|masqu[ée]|suprimido|oculto",
    re.IGNORECASE,
)
_DRESSING = re.compile(r"^['+=]|\s*([*†‡¹²³]+|[(\[][a-z][)\]])$")  # text marks and footnote marks
_SPACED = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_STYLES = {
    mark: re.compile(
        rf"-?([1-9]\d{{0,2}}([{other}]\d{{2,3}})*[{other}]\d{{3}}|\d+|(?=[{mark}]\d))([{mark}]\d*)?([eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_LARGEST = 1e15  # floats hold whole numbers exactly up to here


def text_of(cell: Any) -> str:
    """A cell as text, without stray spaces."""
    if isinstance(cell, str):
        return " ".join(cell.replace("\u200b", "").replace("\ufeff", "").split())
    if isinstance(cell, date):
        return (cell.date() if isinstance(cell, datetime) else cell).isoformat()
    if isinstance(cell, float):
        return "" if cell != cell else str(int(cell)) if cell.is_integer() else repr(float(cell))
    return "" if cell is None else str(cell)


def name_key(name: str) -> str:
    """What two spellings of one name have in common."""
    spaced = name.replace("_", " ")
    if not spaced.isascii() or "-" in spaced or "'" in spaced:
        spaced = re.sub(r"(?<=[^\W\d]) ?[-‐–] ?(?=[^\W\d])", " ", spaced).replace("’", "'")
    return (" ".join(spaced.lower().split()) if spaced.isascii() else fold(spaced)).rstrip(".*")


def is_empty(text: str) -> bool:
    """Whether a cell is blank or says that there is no number."""
    return _EMPTY.fullmatch(text) is not None or is_withheld(text)


def is_withheld(text: str) -> bool:
    """Whether a cell hides a small count, as "<5" does."""
    return _WITHHELD.fullmatch(text) is not None


def _bare(text: str) -> str:
    return _SPACED.sub("", _DRESSING.sub("", text)).replace("−", "-")


def marks(text: str) -> str:
    """The decimal marks under which a text is a number: none, one or both."""
    if text.isdecimal():
        return ".,"
    bare = _bare(text)
    return "".join(mark for mark, style in _STYLES.items() if style.fullmatch(bare))


def number(text: str, decimal: str) -> float:
    """The number in a text, or NaN."""
    if text.isdecimal():
        return float(text)
    bare = _bare(text)
    if not _STYLES[decimal].fullmatch(bare):
        return np.nan
    return float(bare.replace("," if decimal == "." else ".", "").replace(",", "."))


class Column:
    """A name and its cells. `named` is false where the header has nothing for it."""

    def __init__(self, name: str, cells: NDArray[Any], named: bool = True) -> None:
        self.name, self.cells, self.named = name, cells, named
        self.parsed = cells.dtype.kind in "iuf"  # already numbers, which can be read in only one way

    @cached_property
    def _distinct(self) -> tuple[Codes, list[Any]]:
        cells = self.cells
        if len(cells) > 1000 and np.count_nonzero(cells[1:500] != cells[:499]) < 50:  # long runs of one name
            starts = np.append(0, np.flatnonzero(cells[1:] != cells[:-1]) + 1)
            codes, values = pd.factorize(cells[starts])
            codes = np.repeat(codes, np.diff(starts, append=len(cells)))
        else:
            codes, values = pd.factorize(cells)
        blank = codes < 0
        if blank.any():
            codes[blank] = len(values)
            return codes, [*values.tolist(), None]
        return codes, values.tolist()

    @property
    def codes(self) -> Codes:
        """For each row, its place in `labels`."""
        return self._distinct[0]

    @cached_property
    def labels(self) -> list[str]:
        return [text_of(value) for value in self._distinct[1]]

    def text(self, row: int) -> str:
        return text_of(self.cells[row])

    @cached_property
    def sample(self) -> list[str]:
        """Some of the cells that hold something, from all along the column."""
        some = [text_of(cell) for cell in self.cells[:: max(1, len(self.cells) // 100)].tolist()]
        filled = [text for text in some if not is_empty(text)]
        return filled if len(filled) > 20 else [text for text in self.labels[:200] if not is_empty(text)]

    @cached_property
    def numeric(self) -> bool:
        """Whether most of its cells are numbers."""
        if self.parsed:
            return self.cells.dtype.kind != "f" or not np.isnan(self.cells).all()
        return 2 * sum(bool(marks(text)) for text in self.sample) > len(self.sample)

    @cached_property
    def groups(self) -> tuple[Codes, list[str]]:
        """Codes and labels in which spellings that differ only in case, accents or spaces are one."""
        index: dict[str, int] = {}
        names: list[str] = []
        merged = np.empty(len(self.labels), dtype=np.intp)
        for code, label in enumerate(self.labels):
            merged[code] = at = index.setdefault(name_key(label), len(index))
            if at == len(names):
                names.append(unicodedata.normalize("NFC", label))
            elif (names[at].isupper() or names[at].islower()) and not (label.isupper() or label.islower()):
                names[at] = label
        return (self.codes if len(names) == len(merged) else merged[self.codes]), names

    def written(self) -> list[str]:
        """The distinct cells that were typed as text, whose separators are open to doubt."""
        if self.parsed:
            return []
        return [t for t, value in zip(self.labels, self._distinct[1], strict=True) if isinstance(value, str)]

    def numbers(self, decimal: str) -> tuple[NDArray[Any], Mask | None]:
        """The numbers, with NaN where there is none, and the rows that hold something else, if any do."""
        if self.parsed:
            wrong = np.abs(self.cells) > _LARGEST
            return self.cells, wrong if wrong.any() else None
        read = np.array(
            [
                value if type(value) in (int, float) and abs(value) < _LARGEST else number(text, decimal)
                for value, text in zip(self._distinct[1], self.labels, strict=True)
            ],
            dtype=float,
        )
        wrong = ~(np.abs(read) <= _LARGEST)
        for at in np.flatnonzero(wrong):
            wrong[at] = not is_empty(self.labels[at])
        return read[self.codes], wrong[self.codes] if wrong.any() else None


def fraction_mark(column: Column, delimiter: str) -> str:
    """The decimal mark of a column of rates, in which 2.111 has decimals. Nothing if no cell shows one."""
    marked = [text for text in column.written() if ("." in text or "," in text) and marks(text)]
    if sure := next((marks(text) for text in marked if len(marks(text)) == 1), ""):
        return sure
    return "" if not marked else "," if "," in marked[0] and delimiter != "," else "."


def decimal_mark(
    columns: Sequence[Column], delimiter: str, alike: bool = False, rows: Mask | None = None
) -> tuple[str, str]:
    """The decimal mark of these columns, and an example if it rests only on counts being whole.

    With `alike`, the columns hold the same counts, so one may bear on another. Only the plain numbers in `rows`
    show how the counts are written, as a total beneath them is often a formula's.
    """
    votes, open_to_doubt = {".": 0, ",": 0}, ""
    grouped = ungrouped = False
    for column in columns:
        doubtful = ""
        for text in column.written():
            if "." in text or "," in text:
                fits = marks(text)
                if len(fits) == 1:
                    votes[fits] += 1
                elif fits:
                    doubtful = open_to_doubt = text
        if doubtful:
            labels = (
                column.labels if rows is None else [column.labels[at] for at in np.unique(column.codes[rows])]
            )
            plain = [len(text) for text in labels if text.isdecimal() and text != "0"]
            grouped |= bool(plain)
            ungrouped |= max(plain, default=0) > 3
    if any(votes.values()) or not open_to_doubt:
        return max(votes, key=lambda mark: votes[mark]), ""
    if alike and not grouped:
        plain = [
            len(text) for column in columns for text in column.sample if text.isdecimal() and text != "0"
        ]
        grouped, ungrouped = bool(plain), max(plain, default=0) > 3
    mark, other = ",." if "," in open_to_doubt else ".,"
    if mark == delimiter:
        return other, ""
    if grouped and not ungrouped:  # 998 and then 1.204
        return other, open_to_doubt
    whole, part = (number(open_to_doubt, m) for m in (other, mark))
    raise Question(
        tr("Is '{text}' a number in the thousands, or one with decimals?", text=open_to_doubt),
        "decimal",
        [(tr("thousands: {number:g}", number=whole), other), (tr("decimals: {number:g}", number=part), mark)],
    )
