"""All the series that were opened together, found by place, and by label or by what they count."""

import contextlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from core.data.indicators import CASE_COUNTS, MEASURES
from core.data.names import ALL_AREAS, PART_OF, fold, is_total, own_name, squashed, without_prefix
from core.data.places.lookup import region_named
from core.data.places.reporting import Returns
from core.data.places.strata import by_group
from core.data.places.sums import sum_of, summed_population
from core.data.places.tree import Place, descend, levels_within, parents_in
from core.data.places.whole import own_whole
from core.data.reading.roles import ColumnRead
from core.data.series import Populations, Series
from core.data.sources.credits import credit_text
from core.data.triangle import Triangle, summed
from core.errors import UserError
from core.text import words
from core.text.i18n import tr
from core.value import Value, Wording

__all__ = ["PART_OF", "Dataset", "Note", "Source", "fold"]

_KEPT_RETURNS = 64


class Source(Value):
    """Where some of the data came from."""

    name: str
    sha256: str = ""
    location: str = ""  # the path or address to read it again from
    credit: str = ""
    simulated: bool = False
    about: str = ""  # the words of the file that may name its disease, the most telling first
    aliases: tuple[
        tuple[str, str], ...
    ] = ()  # a column's or label's own name, and the measure that it became
    columns: tuple[ColumnRead, ...] = ()

    @property
    def credit_text(self) -> str:
        """`credit`, which is stored in English, in the language in force."""
        return credit_text(self.credit)


class Note(Value):
    """Something that the reader did or saw, which the user should know. No region means all of them."""

    code: str
    message: Wording
    region: str = ""
    measure: str = ""
    dates: tuple[str, ...] = ()
    flag: str = ""  # how to change it on the command line


@dataclass(frozen=True, eq=False)
class Dataset:
    """Series in the order in which their regions are listed. Each has at least one entry.

    `series` and `regions` hold what was read. Where the files have no row for the whole, "All areas" is worked out
    when it is asked for, and so are the series of single strata.
    """

    series: tuple[Series, ...] = ()
    sources: tuple[Source, ...] = ()
    notes: tuple[Note, ...] = ()
    triangles: tuple[Triangle, ...] = ()  # when the counts were reported, for the series where that is known
    codes: Mapping[str, str] = field(default_factory=dict)  # the files' own, by region
    strata: tuple[Series, ...] = ()  # a series for each combination of groups, under the label of their sum
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # the user's sums, with their members
    whole_population: Populations = ()  # of "All areas", where the user gave it

    @property
    def simulated(self) -> bool:
        return any(source.simulated for source in self.sources)

    @cached_property
    def regions(self) -> tuple[str, ...]:
        return tuple(self._index)

    @cached_property
    def diseases(self) -> tuple[str, ...]:
        """Those that the files name, in their own words."""
        return tuple(filter(None, dict.fromkeys(one.disease for one in self.series)))

    # Places

    @cached_property
    def whole(self) -> str | None:
        """The files' own country, or else "All areas". None where there are only rates, which have no sum."""
        if self.root != ALL_AREAS or ALL_AREAS in self._index:
            return self.root
        first = self._index[self._summed_regions[0]] if self._summed_regions else {}
        return ALL_AREAS if any(map(self._overall, (*first, *self._labels))) else None

    @cached_property
    def places(self) -> Mapping[str, Place]:
        """The user's groups, and then the tree from its root, each place before those within it."""
        parts: dict[str, list[str]] = {}
        for region, parent in parents_in([r for r in self._index if r not in self.groups], self.root).items():
            parts.setdefault(parent, []).append(region)
        places: dict[str, Place] = {}

        def add(region: str, level: int, parent: str | None, own_parts: Sequence[str]) -> None:
            series = self._index.get(region, {}).values()
            people = next((one.populations for one in series if one.population), ())
            places[region] = Place(
                region, level, parent, tuple(own_parts), self.codes.get(region, ""), people
            )
            for part in () if region in self.groups else own_parts:
                add(part, level + 1, region, parts.get(part, ()))

        for name, members in self.groups.items():
            add(name, 0, None, members)
        add(self.root, 0, None, parts.get(self.root, ()))
        if self.root not in self._index and self._summed_regions:
            people = summed_population([places[region].populations for region in self._summed_regions])
            places[self.root] = replace(places[self.root], populations=self.whole_population or people)
        return places

    def has_region(self, region: str) -> bool:
        """Whether a place has series, be they read or summed."""
        return region in self._index or region == self.whole

    def parent(self, region: str) -> str | None:
        """The place that this one is a province of, among `regions`. `places` also knows the whole."""
        above = region.rpartition(PART_OF)[0]
        return above if above in self._index else None

    def levels(self, region: str) -> list[tuple[str, ...]]:
        """The places within one, level by level from the largest. No place overlaps another of its level."""
        return levels_within(self.places, region)

    def peers(self, region: str) -> tuple[str, ...]:
        """The places to set side by side with one in view: the smallest within it, or else those of its level."""
        if within := self.levels(region):
            return within[-1]
        around = (level for level in reversed(self.levels(self.root)) if region in level)
        parent = self.places[region].parent
        return next(around, self.places[parent].parts if parent else (region,))

    def lowest_of(self, regions: Sequence[str]) -> list[str]:
        """Those of some places that hold none of the others, so that a count of them counts nobody twice."""
        wholes = set(self.groups)
        for region in regions:
            while (parent := self.places[region].parent) is not None:
                wholes.add(region := parent)
        return [region for region in regions if region not in wholes] or list(regions)

    def short_name(self, region: str) -> str:
        """A place's own name for a list, with those above it only if another place has that name too."""
        name = own_name(region)
        return words.region_name(without_prefix(name) if self._namesakes.get(name, 0) < 2 else region)

    def returns(self, series: Series) -> Returns | None:
        """Which of the lowest places of a sum reported. None for a rate, or a place that has no parts."""
        key, kept = (series.region, series.measure), self._kept.returns
        if key not in kept:
            if series.rate or not self.places[series.region].parts:
                return None
            lowest = (place.region for place in descend(self.places, series.region) if not place.parts)
            found = (self.find(region, series.measure) for region in lowest if not is_total(region))
            parts = [one for one in found if one and one.period.days <= series.period.days + 7]
            if len(kept) >= _KEPT_RETURNS:
                kept.clear()
            kept[key] = Returns(self.get(*key), parts) if len(parts) > 1 else None
        return kept.get(key)

    def find_region(self, name: str | None) -> str:
        """The region that a typed name means. The name may be left out where there is only one."""
        return region_named(self, name, [source.name for source in self.sources])

    # Series

    def measures(self, region: str) -> Mapping[str, Series]:
        """A region's series by label, standard ones first, with active cases where they can be derived."""
        if region not in self._kept.measures:
            if region == ALL_AREAS and region not in self._index:
                found = {label: total for label in self._labels if (total := self._overall(label))}
            else:
                found = dict(self._index[region])
            if "active" not in found and (active := _active(found)) is not None:
                found["active"] = active
            self._kept.measures[region] = {name: found[name] for name in (*MEASURES, *found) if name in found}
        return self._kept.measures[region]

    def find(self, region: str, label: str) -> Series | None:
        """The series with just this label, which may be that of a stratum. None where the region has none."""
        if region == ALL_AREAS and region not in self._index and label in self._labels:
            return self._overall(label)
        if series := self._index.get(region, {}).get(label) or self.measures(region).get(label):
            return series
        wholes = (one for name, one in self.measures(region).items() if label.startswith(f"{name}, "))
        return next(filter(None, (self.strata_of(one).get(label) for one in wholes)), None)

    def get(self, region: str, measure: str | None = None) -> Series:
        """One series, by its label or any name that its file gave it.

        With none, it is the cases, or else admissions, or else the first count of the file's main disease.
        """
        if series := self.find(region, measure or "cases"):
            return series
        found, name = self.measures(region), measure or "cases"
        aliases = [*zip(found, found, strict=True), *(pair for one in self.sources for pair in one.aliases)]
        for same in (fold, squashed) if measure else (fold,):
            labels = (label for alias, label in aliases if same(alias) == same(name))
            if series := next(filter(None, (self.find(region, label) for label in labels)), None):
                return series
        if measure is None:
            ranked = sorted(found.values(), key=lambda one: (one.counts_reports, one.rate))
            return found.get("admissions") or ranked[0]
        strata = (part for one in found.values() for part in self.strata_of(one).values())
        if series := next((part for part in strata if fold(part.measure) == fold(measure)), None):
            return series
        raise UserError(
            tr(
                "{region} has no measure '{measure}'. Choose {names}.",
                region=words.region_name(region),
                measure=measure,
                names=words.listed(list(found), "or"),
            )
        )

    def of_disease(self, region: str, disease: str) -> Series:
        """The series by which to follow a disease in a place, or the place's first if it has none of that disease."""
        own = [one for one in self.measures(region).values() if one.disease == disease]
        first = self.get(region)
        if first in own or not own:
            return first
        related = self.related(own[0])
        return related.get("cases") or related.get("admissions") or own[0]

    def find_measure(self, name: str, regions: Sequence[str]) -> str:
        """The measure that a typed name means in the first of these regions that has it."""
        for region in regions[:-1]:
            with contextlib.suppress(UserError):
                return self.get(region, name).measure
        return self.get(regions[-1], name).measure

    def rivals(self, region: str) -> list[str]:
        """The other measures that a user who names none may have meant, as in a file of several diseases."""
        taken = self.get(region).measure
        others = (name for name, one in self.measures(region).items() if not one.counts_reports)
        return [] if taken in MEASURES else [name for name in others if name != taken]

    def related(self, series: Series) -> Mapping[str, Series]:
        """The series of the same disease, place and stratum, by indicator.

        "cases" is whichever count stands for the disease's cases: its suspected ones, if it has no plainer count.
        """
        found: dict[str, Series] = {}
        for one in self.measures(series.region).values():
            if one.disease == series.disease and one.indicator and not one.rate:
                parts = self.strata_of(one).values() if series.stratum else (one,)
                if same := next((part for part in parts if part.stratum == series.stratum), None):
                    found.setdefault(one.indicator, same)
        labelled = [one for one in found.values() if one.measure == "cases"]
        if cases := labelled or [found[name] for name in CASE_COUNTS if name in found]:
            found["cases"] = cases[0]
        return found

    def strata_of(self, series: Series) -> Mapping[str, Series]:
        """A series by age, sex or the like, where its file divides it. Each group has a label of its own."""
        if not self.strata or series.rate or series.stratum:
            return {}
        if (key := (series.region, series.measure)) not in self._kept.strata:
            self._kept.strata[key] = by_group(series, self._cells_within(*key))
        return self._kept.strata[key]

    def triangle(self, series: Series) -> Triangle | None:
        """When a series' counts were reported, where that is known."""
        key, kept = (series.region, series.measure), self._triangles
        if self.triangles and key not in kept and (series.region in self.groups or key[0] not in self._index):
            members = self.groups.get(series.region) or self._summed_regions
            parts = [part for region in members if (part := kept.get((region, series.measure)))]
            total = summed(series.region, parts) if parts else None
            kept[key] = total and total.of(total.dates >= self.get(*key).dates[0])
        return kept.get(key)

    # What is worked out once

    @cached_property
    def _index(self) -> dict[str, dict[str, Series]]:
        index: dict[str, dict[str, Series]] = {}
        for one in self.series:
            index.setdefault(one.region, {})[one.measure] = one
        return index

    @cached_property
    def _labels(self) -> dict[str, None]:
        return dict.fromkeys(one.measure for one in self.series)

    @cached_property
    def _tops(self) -> list[str]:
        """The regions that lie within no other, by their names."""
        parents = parents_in([region for region in self._index if region not in self.groups], "")
        return [region for region, parent in parents.items() if not parent]

    @cached_property
    def root(self) -> str:
        """The top of the tree of places. It is `whole`, unless it has no series."""
        if len(self._tops) == 1:
            return self._tops[0]
        if ALL_AREAS in self._tops or not self._tops:
            return ALL_AREAS
        leading = self.get(max(self._tops, key=lambda region: len(self._index[region]))).measure
        return own_whole([one for r in self._tops if (one := self.find(r, leading))]) or ALL_AREAS

    @cached_property
    def _summed_regions(self) -> list[str]:
        """Those that make "All areas". A subtotal among them would count its cases twice."""
        return [region for region in self._tops if not is_total(region)] if self.root == ALL_AREAS else []

    def _overall(self, label: str) -> Series | None:
        if label not in self._kept.overalls:
            parts = [one for region in self._summed_regions if (one := self._index[region].get(label))]
            total = sum_of(ALL_AREAS, parts) if parts else None
            self._kept.overalls[label] = total and total.with_population(self.places[ALL_AREAS].populations)
        return self._kept.overalls[label]

    def _cells_within(self, region: str, label: str) -> list[Series]:
        own = self._cells.get((region, label))
        return own or [cell for part in self.places[region].parts for cell in self._cells_within(part, label)]

    @cached_property
    def _cells(self) -> dict[tuple[str, str], list[Series]]:
        cells: dict[tuple[str, str], list[Series]] = {}
        for cell in self.strata:
            cells.setdefault((cell.region, cell.measure), []).append(cell)
        return cells

    @cached_property
    def _namesakes(self) -> Mapping[str, int]:
        return Counter(map(own_name, self._index))

    @cached_property
    def _triangles(self) -> dict[tuple[str, str], Triangle | None]:
        return {(one.region, one.measure): one for one in self.triangles}

    @cached_property
    def _kept(self) -> "_Kept":
        return _Kept()


@dataclass
class _Kept:
    """What has been worked out for single regions and labels."""

    measures: dict[str, Mapping[str, Series]] = field(default_factory=dict)
    overalls: dict[str, Series | None] = field(default_factory=dict)
    strata: dict[tuple[str, str], Mapping[str, Series]] = field(default_factory=dict)
    returns: dict[tuple[str, str], Returns | None] = field(default_factory=dict)


def _active(found: Mapping[str, Series]) -> Series | None:
    """Cases minus recoveries minus deaths, up to the last day on which recoveries were still counted."""
    if not {"cases", "recovered", "deaths"} <= found.keys():
        return None
    cases, recovered, deaths = found["cases"], found["recovered"], found["deaths"]
    counted = recovered.dates
    if recovered.counts.any():  # a publisher that stops counting recoveries writes zeros from then on
        counted = counted[: np.flatnonzero(recovered.counts)[-1] + 1]
    dates = np.intersect1d(np.intersect1d(cases.dates, deaths.dates), counted)
    if not len(dates) or not cases.disease == recovered.disease == deaths.disease:
        return None
    counts = cases.at(dates) - recovered.at(dates) - deaths.at(dates)
    active = Series(cases.region, "active", dates, counts, None, cases.source, True)
    active = replace(active, disease=cases.disease, local_calendar=cases.local_calendar)
    return active.with_population(cases.populations)
