"""Last periods that the file itself marks as incomplete."""

import re

import numpy as np

from core.data.columns.counts import Counts
from core.data.columns.lexicon import YES
from core.data.columns.row_keys import Key
from core.data.formats.cells import Codes, Column, Mask
from core.data.layouts.panels import region_name
from core.data.names import fold
from core.data.reading.context import Context
from core.data.series import Dates, Floats
from core.text import words
from core.text.i18n import tr

_PROVISIONAL = re.compile(
    r"reporting.delay|provisi?o[nri]|prelimin|incomplet|vorlaufig|unvollstandig|provvisori"
)
_ESTIMATE = re.compile(r"(.+)[ _](est|estimated?|estimados|nowcast)")


def provisional_rows(
    context: Context, rows: Mask, columns: list[Column], values: list[Floats]
) -> Mask | None:
    """Among the chosen rows, those with a flag such as "provisional", or well below the file's own nowcast."""
    for column in context.grid.columns[:60]:
        if is_flag(column):
            named = _PROVISIONAL.search(fold(column.name))
            marked = [
                bool(_PROVISIONAL.match(text)) or (bool(named) and text in YES)
                for text in map(fold, column.labels)
            ]
            return np.array(marked)[column.codes[rows]]
    by_name = {fold(column.name): own for column, own in zip(columns, values, strict=True)}
    for name, estimates in by_name.items():
        if (found := _ESTIMATE.fullmatch(name)) and found[1] in by_name:
            return by_name[found[1]] < 0.9 * estimates
    return None


def is_flag(column: Column) -> bool:
    """Whether a column says which rows are provisional, by its header or by its cells."""
    if _PROVISIONAL.search(fold(column.name)):
        return len(column.labels) <= 3
    if column.parsed or len(set(column.sample)) > 3:
        return False
    return len(column.labels) <= 4 and any(_PROVISIONAL.match(fold(text)) for text in column.labels)


def note_incomplete(
    context: Context, marked: Mask, found: list[Counts], codes: Codes, keys: list[Key], dates: Dates
) -> None:
    """A note for each series that ends in marked rows. The arrays have one entry for each row."""
    days = dates.astype(np.int64)
    for counts in found:
        own = np.isfinite(counts.values) & (True if counts.rows is None else counts.rows)
        settled = np.full(len(keys), days.min() - 1)
        np.maximum.at(settled, codes[own & ~marked], days[own & ~marked])
        what = counts.noun
        late: dict[str, set[int]] = {}
        for row in np.flatnonzero(own & marked & (days > settled[codes]) & (settled[codes] >= days.min())):
            late.setdefault(region_name(keys[codes[row]]), set()).add(int(days[row]))
        for region, periods in late.items():
            when = np.array(sorted(periods)).astype("datetime64[D]")
            message = tr(
                "The file marks the {what} from {day} on as incomplete.", what=what, day=words.day(when[0])
            )
            context.note("incomplete", message, region, counts.title, when)
