"""The rows of a panel as places: groups are added up, and each level of places makes the one above it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from core.data.assembly.age_bands import lies_within
from core.data.assembly.parts import add
from core.data.columns.counts import Counts
from core.data.columns.row_keys import Key
from core.data.names import PART_OF, is_total
from core.data.reading.context import Context
from core.data.series import Dates, Floats


class Summed(NamedTuple):
    """A place's totals or levels, whether they are a sum of smaller places, and the rows that they come from."""

    counts: Floats
    summed: bool
    rows: list[int]
    cells: Sequence[int] = ()  # the rows of its own groups, subtotals too, where it is divided by any


def places_of(
    context: Context, counted: Counts, keys: list[Key], dates: Dates, values: Floats
) -> dict[str, Summed]:
    """Every place with a report, by its full name. `values` has a row for each key and a column for each date."""
    reported = np.flatnonzero(np.isfinite(values).any(axis=1)).tolist()
    if not any(key.province for key in keys) and len({key.region for key in keys}) == len(keys):
        return {keys[row].region: Summed(values[row], False, [row], [row]) for row in reported}
    tree = _Tree(context, counted, keys, dates, values)
    for region, rows in tree.divided(reported, 0).items():
        tree.found[region] = tree.of_parts(region, rows, 1)
    return tree.found


@dataclass(eq=False)
class _Tree:
    """Sums the places from the smallest up, and keeps each one in `found`."""

    context: Context
    counted: Counts
    keys: list[Key]
    dates: Dates
    values: Floats
    found: dict[str, Summed] = field(default_factory=dict)

    def _name(self, row: int, depth: int) -> str:
        key = self.keys[row]
        return key.region if depth == 0 else key.province if depth == 1 else (*key.below, "")[depth - 2]

    def divided(self, rows: list[int], depth: int) -> dict[str, list[int]]:
        parts: dict[str, list[int]] = {}
        for row in rows:
            parts.setdefault(self._name(row, depth), []).append(row)
        return parts

    def of_groups(self, name: str, rows: list[int]) -> Summed:
        cells, rows = rows, self._without_narrower_ages(_without_subtotals(rows, self.keys))
        if len(rows) == 1:
            return Summed(self.values[rows[0]], False, rows, cells)
        labels = [" ".join(self.keys[row].groups).strip() for row in rows]
        counts, at = add(self.context, name, self.counted, self.dates, self.values[rows], labels)
        if at is None:
            return Summed(counts, False, rows, cells)
        return Summed(counts, False, [rows[at]], [row for row in cells if row != rows[at]])

    def _without_narrower_ages(self, rows: list[int]) -> list[int]:
        """A band of age stands for those within it, if its counts do hold theirs."""
        by_groups = {self.keys[row].groups: row for row in rows}

        def is_held(row: int) -> bool:
            groups, own = self.keys[row].groups, self.values[row]
            for at, label in enumerate(groups):
                for wider in self._wider_ages[at].get(label, ()):
                    other = by_groups.get((*groups[:at], wider, *groups[at + 1 :]))
                    if other is not None and (self.values[other] >= own)[np.isfinite(own)].all():
                        return True
            return False

        return [row for row in rows if not is_held(row)] if any(self._wider_ages) else rows

    @cached_property
    def _wider_ages(self) -> list[dict[str, list[str]]]:
        """For each variable of the groups, the bands that hold each of its bands."""
        found = []
        for labels in zip_longest(*{key.groups for key in self.keys}, fillvalue=""):
            bands = set(labels) if len(set(labels)) <= 60 else set()
            pairs = {band: [wider for wider in bands if lies_within(band, wider)] for band in bands}
            found.append({band: wider for band, wider in pairs.items() if wider})
        return found

    def of_parts(self, name: str, rows: list[int], depth: int) -> Summed:
        parts = self.divided(rows, depth)
        if list(parts) == [""]:
            return self.of_groups(name, rows)
        own = {
            part: self.of_parts(name + PART_OF + part, its, depth + 1) if part else self.of_groups(name, its)
            for part, its in parts.items()
        }
        if (whole := next(filter(is_total, own), None)) is not None:
            place = own.pop(whole)
        else:
            counts = np.array([one.counts for one in own.values()])
            total, at = add(self.context, name, self.counted, self.dates, counts, list(own), True)
            place = Summed(total, True, [row for one in own.values() for row in one.rows])
            place = place if at is None else own.pop(list(own)[at])
        for part, one in own.items():  # rows that name no part are the mainland
            self.found[name + PART_OF + (part or self._name(rows[0], depth - 1))] = one
        return place


def _without_subtotals(rows: list[int], keys: list[Key]) -> list[int]:
    """Where there are rows for "all ages" or "both sexes", they stand for the rest."""
    for at in range(len(keys[rows[0]].groups) if len(rows) > 1 else 0):
        rows = [row for row in rows if is_total((*keys[row].groups, "")[at])] or rows
    return rows
