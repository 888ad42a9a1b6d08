"""Which series of a newer edition are those of the older one, although labels and names may have changed."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from core.data.assembly.diseases import same_disease
from core.data.dataset import Dataset
from core.data.indicators import MEASURES
from core.data.series import Series


def under_former_name(old: Dataset, new: Dataset) -> Dataset:
    """A lone region keeps the name that the project knows, where its file names none.

    Such a name comes from the file's own name, which may change from week to week, or be read in another way.
    """
    if len(old.regions) != 1 or len(new.regions) != 1 or old.regions == new.regions:
        return new
    (name,), (other,) = old.regions, new.regions
    same_file = [one.name for one in old.sources] == [one.name for one in new.sources]
    if not same_file and not any(_agree(one, rival) for one in old.series for rival in new.series):
        return new
    return replace(
        new,
        series=tuple(replace(one, region=name) for one in new.series),
        strata=tuple(replace(one, region=name) for one in new.strata),
        triangles=tuple(replace(one, region=name) for one in new.triangles),
        notes=tuple(note.but(region=name) if note.region else note for note in new.notes),
        codes={name: new.codes[other]} if other in new.codes else {},
    )


def counterparts(old: Dataset, new: Dataset) -> dict[str, Series]:
    """For each old label, a series of the new data that counts the same. A label that has none is left out."""
    former, present = _largest_by_label(old), _largest_by_label(new)
    found: dict[str, Series] = {}
    for label, one in former.items():
        same = [other for other in present.values() if _count_the_same(one, other)]
        same.sort(key=lambda other: other.measure != label)
        if not same and not (one.disease and label in MEASURES and len(new.diseases) == 1):
            same = (
                [other for other in new.measures(one.region).values() if _agree(one, other)]
                if (one.region in new.regions)
                else []
            )
        if same:
            found[label] = same[0]
    return found


def _largest_by_label(data: Dataset) -> dict[str, Series]:
    found: dict[str, Series] = {}
    for one in data.series:
        if one.measure not in found or one.counts[-1] > found[one.measure].counts[-1]:
            found[one.measure] = one
    return found


def _count_the_same(old: Series, new: Series) -> bool:
    if old.measure == new.measure:  # a standard label may have passed to another disease
        return (
            old.measure not in MEASURES
            or not (old.disease and new.disease)
            or same_disease(old.disease, new.disease)
        )
    same_indicator = bool(old.indicator) and (old.indicator, old.stratum) == (new.indicator, new.stratum)
    return same_indicator and bool(old.disease) and same_disease(old.disease, new.disease)


def _agree(one: Series, other: Series) -> bool:
    """Whether two series have the same counts on most of the dates on which either has any."""
    _, own, theirs = np.intersect1d(one.dates, other.dates, return_indices=True)
    mine, others = (s.counts[at] if s.level else s.new[at] for s, at in ((one, own), (other, theirs)))
    counted = (mine != 0) | (others != 0)
    return one.kind == other.kind and counted.sum() >= 3 and np.mean((mine == others)[counted]) >= 0.7


def new_label(label: str, pairs: Mapping[str, Series]) -> str:
    """What an old label, or that of one of its strata, is now. `pairs` are the `counterparts`."""
    whole, comma, group = (label, "", "") if label in pairs else label.partition(", ")
    return pairs[whole].measure + comma + group if whole in pairs else label


def relabelled(old: Dataset, pairs: Mapping[str, Series]) -> Dataset:
    """The old data under the labels, diseases and indicators of its `counterparts`."""

    def restated(one: Series) -> Series:
        new = pairs.get(one.measure, one)
        changes = {name: getattr(new, name) for name in ("measure", "disease", "indicator")}
        return (
            one
            if all(getattr(one, name) == value for name, value in changes.items())
            else replace(one, **changes)
        )

    return replace(
        old,
        series=tuple(map(restated, old.series)),
        strata=tuple(map(restated, old.strata)),
        triangles=tuple(replace(one, measure=new_label(one.measure, pairs)) for one in old.triangles),
    )
