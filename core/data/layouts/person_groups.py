"""The cases of a list by age, sex, classification or outcome, for the columns that the user gives those roles."""

from typing import NamedTuple

import numpy as np

from core.data.formats.cells import Codes, Column, Mask
from core.data.layouts.panels import Panel
from core.data.reading.context import Context

_BAND_STARTS = (0, 5, 15, 45, 65)
_OLDEST = 120
_MOST_GROUPS = 25
_FEWEST_CASES = 3  # a rarer cell may be free text about one patient, which is never kept
_OTHER = "other or unknown"


class Groups(NamedTuple):
    codes: Codes  # of each chosen row, among `names`
    names: list[str]


def person_groups(context: Context, free: list[Column], rows: Mask) -> dict[str, Groups]:
    """By the name of their column."""
    found = {}
    for column in free:
        if context.told(column) == "split":
            context.guesses.roles[column.name] = context.role(column)
            in_years = context.role(column) == "age" and column.numeric
            found[column.name] = _age_bands(context, column, rows) if in_years else _commonest(column, rows)
    return found


def _age_bands(context: Context, column: Column, rows: Mask) -> Groups:
    ages = column.numbers(context.choices.decimal or ("," if context.grid.delimiter == ";" else "."))[0][rows]
    ends = [f"-{start - 1}" for start in _BAND_STARTS[1:]] + ["+"]
    bands = np.where(
        (ages >= 0) & (ages <= _OLDEST), np.searchsorted(_BAND_STARTS, ages, "right") - 1, len(ends)
    )
    return Groups(bands, [*(f"{start}{end}" for start, end in zip(_BAND_STARTS, ends, strict=True)), _OTHER])


def _commonest(column: Column, rows: Mask) -> Groups:
    codes, labels = column.groups[0][rows], column.groups[1]
    sizes = np.bincount(codes, minlength=len(labels))
    kept = [at for at in np.argsort(-sizes)[:_MOST_GROUPS] if sizes[at] >= _FEWEST_CASES and labels[at]]
    kept.sort(key=labels.__getitem__)
    places = np.full(len(labels), len(kept))
    places[kept] = np.arange(len(kept))
    return Groups(places[codes], [*(labels[at] for at in kept), _OTHER])


def add_groups(panel: Panel, groups: dict[str, Groups], cells: tuple[Codes, Codes], counted: Mask) -> None:
    """Gives a panel a row for each place and group, under the places' own. `cells` has each case's place and date."""
    places, whole = panel.keys, ["all"] * len(groups)
    if not groups:
        return
    panel.keys = [key._replace(groups=tuple(whole)) for key in places]
    for at, (codes, names) in enumerate(groups.values()):
        for code in np.unique(codes[counted]).tolist():
            values = np.zeros((len(places), len(panel.dates)))
            np.add.at(values, cells, (counted & (codes == code)).astype(float))
            panel.values = np.vstack([panel.values, values])
            panel.keys += [
                key._replace(groups=(*whole[:at], names[code], *whole[at + 1 :])) for key in places
            ]
