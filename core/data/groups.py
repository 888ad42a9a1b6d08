"""Regions summed into a named group, which then is a region like any other."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from core.data.dataset import Dataset, Note
from core.data.names import PART_OF, fold
from core.data.places.sums import sum_of
from core.data.places.tree import descend
from core.data.quality.findings import MISSING
from core.data.series import Series
from core.errors import UserError
from core.text import words
from core.text.i18n import tr
from core.value import Value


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
    added, notes, members = list[Series](), list(dataset.notes), dict(dataset.groups)
    for group in groups:
        try:
            added += _summed(dataset, group)
        except UserError as error:
            why = words.sentences(tr("The group '{name}' is left out.", name=group.name), str(error))
            notes.append(Note(code="group-skipped", message=why))
            continue
        members[group.name] = group.regions
        message = tr(
            "{name} is the sum of {names}, for the measures that all of them have.",
            name=group.name,
            names=words.listed(group.regions),
        )
        notes.append(Note(code="group", message=message, region=group.name))
        lacking = (n for n in dataset.notes if n.code in MISSING and n.region in group.regions)
        notes += [note.but(region=group.name) for note in lacking]
    return replace(dataset, series=(*added, *dataset.series), notes=tuple(notes), groups=members)


def _summed(dataset: Dataset, group: Group) -> list[Series]:
    if fold(group.name) in map(fold, dataset.places):
        raise UserError(
            tr("There is already a region called '{name}'. Choose another name.", name=group.name)
        )
    if len(group.regions) < 2:
        raise UserError(tr("A group needs at least two regions. Choose more."))
    for region in group.regions:
        if not dataset.has_region(region):
            raise UserError(
                tr("The data has no region '{region}'. Make the group again without it.", region=region)
            )
        if region in dataset.groups:
            raise UserError(tr("{region} is itself a group. Choose its regions instead.", region=region))
        within = (place.region for place in descend(dataset.places, region))
        if part := next((name for name in within if name != region and name in group.regions), None):
            raise UserError(
                tr(
                    "{region} is part of {whole}, so it would count twice. Leave one of them out.",
                    region=part,
                    whole=region,
                )
            )
    members = [dataset.measures(region) for region in group.regions]
    shared = [measure for measure in members[0] if all(measure in member for member in members)]
    found = [total for m in shared if (total := sum_of(group.name, [member[m] for member in members]))]
    if not found:
        raise UserError(
            tr("These regions have no count in common, so they cannot be summed. Rates never are.")
        )
    return found
