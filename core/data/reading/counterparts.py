"""Which series of a newer edition are those of the older one, although labels and names may have changed."""

from collections import Counter
from dataclasses import replace

import numpy as np

from core.data.assembly.diseases import same_disease
from core.data.dataset import Dataset
from core.data.indicators import MEASURES
from core.data.names import own_name, squashed
from core.data.series import Series

_MOST_PAIRS = 2500  # of regions whose counts are compared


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


def is_other_disease(old: Dataset, new: Dataset) -> bool:
    """Whether both name their diseases, and have none in common under any name."""
    if not (old.diseases and new.diseases) or set(old.diseases) & set(new.diseases):
        return False
    names = Counterparts(old, new)
    return not any(names.has_measure(one.measure) for one in old.series)


class Counterparts:
    """What the regions, labels and diseases of `old` are called in `new`. A name that has none stays as it is."""

    def __init__(self, old: Dataset, new: Dataset) -> None:
        self._old = old
        self._regions = _same_regions(old, new)
        self._series: dict[str, Series] = {}
        present = _largest_by_label(new)
        for label, one in _largest_by_label(old).items():
            same = sorted(
                (s for s in present.values() if _count_the_same(one, s)), key=lambda s: s.measure != label
            )
            if not same and new.has_region(region := self.region(one.region)):
                same = [other for other in new.measures(region).values() if _agree(one, other)]
            if same:
                self._series[label] = same[0]
        self._diseases = {
            one.disease: self._series[one.measure].disease
            for one in old.series
            if one.measure in self._series
        }

    def region(self, region: str) -> str:
        return self._regions.get(region, region)

    def measure(self, label: str) -> str:
        """For the label of a stratum too."""
        whole, comma, group = (label, "", "") if label in self._series else label.partition(", ")
        return self._series[whole].measure + comma + group if whole in self._series else label

    def has_measure(self, label: str) -> bool:
        return label in self._series

    def disease(self, name: str) -> str:
        return self._diseases.get(name, name)

    def restated(self) -> Dataset:
        """The old data under the new names."""

        def restate(one: Series) -> Series:
            new = self._series.get(one.measure, one)
            names = (self.region(one.region), new.measure, new.disease, new.indicator)
            if names == (one.region, one.measure, one.disease, one.indicator):
                return one
            return replace(
                one, region=names[0], measure=new.measure, disease=new.disease, indicator=new.indicator
            )

        old = self._old
        return replace(
            old,
            series=tuple(map(restate, old.series)),
            strata=tuple(map(restate, old.strata)),
            triangles=tuple(
                replace(one, region=self.region(one.region), measure=self.measure(one.measure))
                for one in old.triangles
            ),
        )


def _same_regions(old: Dataset, new: Dataset) -> dict[str, str]:
    """The new names of regions that are gone: the newcomer with the same code, own name or counts."""
    gone = [region for region in old.regions if not new.has_region(region)]
    known = set(old.regions)
    come = [region for region in new.regions if region not in known]
    coded = {code: region for region in come if (code := new.codes.get(region))}
    named = {squashed(own_name(region)): region for region in come}
    found = {}
    for region in gone:
        same = coded.get(old.codes.get(region, region)) or named.get(squashed(own_name(region)))
        if not same and len(gone) * len(come) <= _MOST_PAIRS:
            one = max(old.measures(region).values(), key=lambda series: series.counts[-1])
            alike = [r for r in come if any(_agree(one, other) for other in new.measures(r).values())]
            same = alike[0] if len(alike) == 1 else None
        if same:
            found[region] = same
    counts = Counter(found.values())
    return {region: same for region, same in found.items() if counts[same] == 1 or len(new.regions) == 1}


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
