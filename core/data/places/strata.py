"""A series by age, sex or the like, from the cells in which its file divides it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.data.places.sums import add_up, totals_on
from core.data.series import Series


def stratum_label(measure: str, *groups: str) -> str:
    """The name by which a group's series is asked for: "cases, female"."""
    return ", ".join([measure, *groups])


def by_group(total: Series, cells: Sequence[Series]) -> dict[str, Series]:
    """One series for each group of each variable, by label, on the dates of `total`.

    `cells` are the series of the places in `total`, each for one combination of groups. A cell that has no group
    for a variable is a subtotal over it, and stands for those that it covers.
    """
    members: dict[tuple[str, str], dict[str, list[Series]]] = {}
    for cell in cells:
        for group in cell.stratum:
            members.setdefault(group, {}).setdefault(cell.region, []).append(cell)
    found = {}
    for group in sorted(members, key=lambda group: group[0]):
        parts = [cell for own in members[group].values() for cell in _coarsest(own)]
        totals = totals_on(parts, total.dates)
        # A group with no row, in a period that its place reported, had no new counts.
        counts, _ = add_up(np.vstack([totals, np.zeros(len(total))]))
        label = stratum_label(total.measure, group[1])
        label = stratum_label(total.measure, " ".join(group)) if label in found else label
        of_group = replace(total, measure=label, counts=counts, stratum=(group,))
        found[label] = of_group.with_population(())
    return found


def _coarsest(cells: list[Series]) -> list[Series]:
    """The cells that are divided by the fewest variables, so that none is counted twice."""
    variables = min(([variable for variable, _ in cell.stratum] for cell in cells), key=len)
    return [cell for cell in cells if [variable for variable, _ in cell.stratum] == variables]
