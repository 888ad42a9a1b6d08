"""Numbers such as -999, which statistics programs write where there is no count."""

import re

import numpy as np

from core.data.reading.context import Context
from core.data.series import Floats
from core.text import words
from core.text.i18n import tr

_NINES = re.compile(r"9{2,}")
_ANY_CODE = re.compile(r"9{2,}[78]?|([78])\1{2,}")


def without_codes(context: Context, name: str, values: Floats) -> Floats:
    """The numbers with each code for "missing" made empty. A correction that could be real is kept."""
    codes = [] if context.jhu or not values.size else _codes(values)
    if not codes:
        return values
    numbers = words.listed([f"{code:.0f}" for code in codes], "or")
    if name:
        seen = tr(
            "Cells of {numbers} under '{name}' look like a code for a missing count, and were read as empty.",
            numbers=numbers,
            name=name,
        )
    else:
        seen = tr(
            "Cells of {numbers} look like a code for a missing count, and were read as empty.",
            numbers=numbers,
        )
    context.doubt(words.sentences(seen, tr("If one is a true count, type it in the Data tab.")))
    return np.where(np.isin(values, codes), np.nan, values)


def _codes(values: Floats) -> list[float]:
    highest = float(np.fmax.reduce(values, axis=None))
    found = []
    if highest >= 999 and _NINES.fullmatch(f"{highest:.15g}"):
        rest = values[values < highest]
        if len(rest) > 3 and highest > 10 * rest.max():
            found.append(highest)
            highest = float(rest.max())
    negatives, times = np.unique(values[values < 0], return_counts=True)
    for value, count in zip(negatives.tolist(), times.tolist(), strict=True):
        digits, alone = f"{-value:.15g}", len(negatives) == 1
        if (
            (_ANY_CODE.fullmatch(digits) and -value > highest)
            or (_NINES.fullmatch(digits) and (alone or (value <= -999 and count > 1)))
            or (digits == "9" and alone and count > 1)
        ):
            found.append(value)
    return found
