"""Regions summed into a named group, which then is a region like any other."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from core.data.dataset import PART_OF, Dataset, Note, fold
from core.data.quality.findings import MISSING
from core.data.series import Dates, Floats, Series
from core.data.triangle import summed
from core.errors import UserError
from core.text import words
from core.text.i18n import tr
from core.value import Value

_FEW, _SMALL_SHARE = 10, 0.01  # a first total up to either is taken to have been zero before


class Group(Value):
    name: str
    regions: tuple[str, ...]


def make_group(dataset: Dataset, name: str, regions: Iterable[str]) -> Group:
    """A group that can be summed, from names as typed. `dataset` holds the earlier groups too."""
    group = Group(
        name=" ".join(name.split()), regions=tuple(dict.fromkeys(map(dataset.find_region, regions)))
    )
    if not group.name or PART_OF in group.name:
        raise UserError(tr("A group needs a name, without '/' between spaces. Type one."))
    _summed(dataset, group)
    return group


def apply_groups(dataset: Dataset, groups: Sequence[Group]) -> Dataset:
    """The data with the groups at the top. One that no longer fits the data is left out, with a note."""
    if not groups:
        return dataset
    added, notes = list[Series](), list(dataset.notes)
    triangles = list(dataset.triangles)
    for group in groups:
        try:
            sums = _summed(dataset, group)
        except UserError as error:
            notes.append(
                Note(
                    code="group-skipped",
                    message=words.sentences(
                        tr("The group '{name}' is left out.", name=group.name), str(error)
                    ),
                )
            )
            continue
        added += sums
        for total in sums if dataset.triangles else ():
            parts = (dataset.triangle(dataset.get(region, total.measure)) for region in group.regions)
            if timed := [part for part in parts if part]:
                whole = summed(group.name, timed)
                triangles.append(whole.of(whole.dates >= total.dates[0]))
        message = tr(
            "{name} is the sum of {names}, over the dates and measures that all of them cover. Between a "
            "member's reports, its count is taken to change evenly.",
            name=group.name,
            names=words.listed(group.regions),
        )
        notes.append(Note(code="group", message=message, region=group.name))
        lacking = (n for n in dataset.notes if n.code in MISSING and n.region in group.regions)
        notes += [note.but(region=group.name) for note in lacking]
    return replace(dataset, series=(*added, *dataset.series), notes=tuple(notes), triangles=tuple(triangles))


def _summed(dataset: Dataset, group: Group) -> list[Series]:
    if fold(group.name) in map(fold, dataset.regions):
        raise UserError(
            tr("There is already a region called '{name}'. Choose another name.", name=group.name)
        )
    if len(group.regions) < 2:
        raise UserError(tr("A group needs at least two regions. Choose more."))
    sums = {note.region for note in dataset.notes if note.code == "group"}
    for region in group.regions:
        if region not in dataset.regions:
            raise UserError(
                tr("The data has no region '{region}'. Make the group again without it.", region=region)
            )
        if region in sums:
            raise UserError(tr("{region} is itself a group. Choose its regions instead.", region=region))
        if (whole := dataset.parent(region)) in group.regions:
            raise UserError(
                tr(
                    "{region} is part of {whole}, so it would count twice. Leave one of them out.",
                    region=region,
                    whole=whole,
                )
            )
    members = [dataset.measures(region) for region in group.regions]
    shared = [measure for measure in members[0] if all(measure in member for member in members)]
    found = [total for m in shared if (total := _sum(group.name, [member[m] for member in members]))]
    if not found:
        raise UserError(
            tr("These regions have no count and dates in common, so they cannot be summed. Rates never are.")
        )
    return found


def _sum(name: str, parts: list[Series]) -> Series | None:
    if len({part.level for part in parts}) > 1 or any(part.rate for part in parts):
        return None
    dates = np.unique(np.concatenate([part.dates for part in parts]))
    counts = np.rint(sum(_reported_by(part, dates) * (dates >= part.dates[0]) for part in parts))
    keep = dates <= min(part.dates[-1] for part in parts)
    for part in parts:  # a member that joins with a large total would look like an outbreak
        if part.counts[0] > max(_FEW, _SMALL_SHARE * counts[np.searchsorted(dates, part.dates[0])]):
            keep &= dates >= part.dates[0]
    if not keep.any():
        return None
    people = [part.population or 0.0 for part in parts]
    population = sum(people) if all(people) else None
    unreported = np.concatenate([part.unreported for part in parts])
    from_new = bool(keep[0]) and all(part.from_new for part in parts)
    return replace(
        parts[0],
        region=name,
        dates=dates[keep],
        counts=counts[keep],
        population=population,
        unreported=unreported,
        from_new=from_new,
    )


def _reported_by(part: Series, dates: Dates) -> Floats:
    return (
        np.array([part.total_by(day) for day in dates.tolist()]) if len(part.unreported) else part.at(dates)
    )
