"""The rows of a panel as places: groups are added up, and each level of places makes the one above it."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from core.data.assembly.parts import add
from core.data.columns.row_keys import Key
from core.data.columns.vocabulary import is_total
from core.data.dataset import PART_OF
from core.data.reading.context import Context
from core.data.series import Dates, Floats


class Place(NamedTuple):
    """A place's totals or levels, whether they are a sum of smaller places, and the rows that they come from."""

    counts: Floats
    summed: bool
    rows: list[int]


def places_of(
    context: Context, measure: str, kind: str, keys: list[Key], dates: Dates, values: Floats
) -> dict[str, Place]:
    """Every place with a report, by its full name. `values` has a row for each key and a column for each date."""
    reported = np.flatnonzero(np.isfinite(values).any(axis=1)).tolist()
    if not any(key.province for key in keys) and len({key.region for key in keys}) == len(keys):
        return {keys[row].region: Place(values[row], False, [row]) for row in reported}
    tree = _Tree(context, measure, kind, keys, dates, values)
    for region, rows in tree.divided(reported, 0).items():
        tree.found[region] = tree.of_parts(region, rows, 1)
    return tree.found


@dataclass(eq=False)
class _Tree:
    """Sums the places from the smallest up, and keeps each one in `found`."""

    context: Context
    measure: str
    kind: str
    keys: list[Key]
    dates: Dates
    values: Floats
    found: dict[str, Place] = field(default_factory=dict)

    def _name(self, row: int, depth: int) -> str:
        key = self.keys[row]
        return key.region if depth == 0 else key.province if depth == 1 else (*key.below, "")[depth - 2]

    def divided(self, rows: list[int], depth: int) -> dict[str, list[int]]:
        parts: dict[str, list[int]] = {}
        for row in rows:
            parts.setdefault(self._name(row, depth), []).append(row)
        return parts

    def of_groups(self, name: str, rows: list[int]) -> Place:
        rows = _without_subtotals(rows, self.keys)
        if len(rows) == 1:
            return Place(self.values[rows[0]], False, rows)
        labels = [" ".join(self.keys[row].groups).strip() for row in rows]
        counts, at = add(self.context, name, self.measure, self.kind, self.dates, self.values[rows], labels)
        return Place(counts, False, rows if at is None else [rows[at]])

    def of_parts(self, name: str, rows: list[int], depth: int) -> Place:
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
            total, at = add(self.context, name, self.measure, self.kind, self.dates, counts, list(own), True)
            place = Place(total, True, [row for one in own.values() for row in one.rows])
            place = place if at is None else own.pop(list(own)[at])
        for part, one in own.items():  # rows that name no part are the mainland
            self.found[name + PART_OF + (part or self._name(rows[0], depth - 1))] = one
        return place


def _without_subtotals(rows: list[int], keys: list[Key]) -> list[int]:
    """Where there are rows for "all ages" or "both sexes", they stand for the rest."""
    for at in range(len(keys[rows[0]].groups) if len(rows) > 1 else 0):
        rows = [row for row in rows if is_total((*keys[row].groups, "")[at])] or rows
    return rows


def populations_of(populations: dict[Key, float]) -> dict[str, float]:
    """Each region's population. A figure that every group repeats is that of the whole."""
    tree: dict[str, dict[str, list[int]]] = {}
    keys, sizes = list(populations), list(populations.values())
    for row, key in enumerate(keys):
        tree.setdefault(key.region, {}).setdefault(key.province, []).append(row)
    found = {}
    for region, provinces in tree.items():
        own = {}
        for province, rows in provinces.items():
            parts = [sizes[row] for row in _without_subtotals(rows, keys)]
            own[province] = parts[0] if len(set(parts)) == 1 else sum(parts)
        whole = next((size for province, size in own.items() if is_total(province)), None)
        rest = sum(size for province, size in own.items() if province)
        if whole is None and own.get("") and abs(own[""] - rest) < 0.1 * own[""]:
            whole = own[""]
        if len(own) > 1 and len(set(own.values())) == 1:
            found[region] = next(iter(own.values()))
            continue
        found[region] = whole or sum(own.values())
        found.update((region + PART_OF + (province or region), size) for province, size in own.items())
    return found
