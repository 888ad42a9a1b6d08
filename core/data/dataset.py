"""All the series that were opened together, found by region and measure."""

import contextlib
import difflib
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from core.data.series import MEASURES, Series
from core.data.sources.credits import credit_text
from core.data.triangle import Triangle
from core.errors import UserError
from core.text import words
from core.text.i18n import tr
from core.value import Value, Wording

# Joins a country to its province in a region's name: "China / Hubei".
PART_OF = " / "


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


def fold(name: str) -> str:
    """A name without case, accents or stray spaces, for matching what people type."""
    if name.isascii():
        return " ".join(name.lower().split())
    letters = unicodedata.normalize("NFKD", name.casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def _squashed(name: str) -> str:
    return re.sub(r"[\W_]+", "", fold(name))


def _loosely(region: str) -> str:
    """A region's own name without punctuation, or a code before it."""
    return _squashed(re.sub(r"^\d{2,} ", "", region.rpartition(PART_OF)[2]))


@dataclass(frozen=True, eq=False)
class Dataset:
    """Series in the order in which their regions are listed. Each has at least one entry."""

    series: tuple[Series, ...] = ()
    sources: tuple[Source, ...] = ()
    notes: tuple[Note, ...] = ()
    triangles: tuple[Triangle, ...] = ()  # when the counts were reported, for the series where that is known
    codes: Mapping[str, str] = field(default_factory=dict)  # the files' own, by region; a project drops them

    @cached_property
    def _triangles(self) -> dict[tuple[str, str], Triangle]:
        return {(one.region, one.measure): one for one in self.triangles}

    def triangle(self, series: Series) -> Triangle | None:
        return self._triangles.get((series.region, series.measure))

    @cached_property
    def _index(self) -> dict[str, dict[str, Series]]:
        index: dict[str, dict[str, Series]] = {}
        for one in self.series:
            index.setdefault(one.region, {})[one.measure] = one
        return index

    @cached_property
    def _measures(self) -> dict[str, Mapping[str, Series]]:
        return {}

    @cached_property
    def regions(self) -> tuple[str, ...]:
        return tuple(self._index)

    @property
    def simulated(self) -> bool:
        return any(source.simulated for source in self.sources)

    def parent(self, region: str) -> str | None:
        """The region that this one is a province of."""
        whole = region.rpartition(PART_OF)[0]
        return whole if whole in self._index else None

    def find_region(self, name: str | None) -> str:
        """The region that a typed name means. The name may be left out where there is only one."""
        if name is None:
            if len(self.regions) == 1:
                return self.regions[0]
            names = words.listed([words.named(region) for region in self.regions[:3]], "or")
            raise UserError(
                tr(
                    "The data has {count} regions. Choose one with --region, such as {names}.",
                    count=len(self.regions),
                    names=names,
                )
            )
        if name in self._index:
            return name
        wanted = fold(name.replace("_", " "))
        whole = [region for region in self.regions if fold(region.replace("_", " ")) == wanted]
        matches = whole or [r for r in self.regions if fold(r.rpartition(PART_OF)[2]) == wanted]
        matches = matches or [r for r in self.regions if _loosely(r) == _loosely(name)]
        if not matches and len(self.regions) == 1 and self._in_file_name(wanted):
            return self.regions[0]
        if len(matches) == 1:
            return matches[0]
        near = matches or self._nearest(wanted)
        names = words.listed([words.named(region) for region in (near or self.regions)[:3]], "or")
        advice = (
            tr("Did you mean {names}?", names=names)
            if near
            else tr("The data has regions such as {names}.", names=names)
        )
        raise UserError(words.sentences(tr("There is no region called '{name}'.", name=name), advice))

    def _in_file_name(self, wanted: str) -> bool:
        """A table that names no region also goes by the words of its file's name."""
        named = {word for source in self.sources for word in re.split(r"[-_. ()]+", fold(source.name))}
        own = set(fold(self.regions[0]).split())
        return named >= set(wanted.split()) and (own == {"all", "areas"} or own <= set(wanted.split()))

    def _nearest(self, wanted: str) -> list[str]:
        spellings = {fold(region.rpartition(PART_OF)[2]): region for region in reversed(self.regions)}
        reordered = [key for key in spellings if set(wanted.split()) <= set(key.replace(",", " ").split())]
        close = difflib.get_close_matches(wanted, list(spellings), n=3, cutoff=0.6)
        return [spellings[key] for key in dict.fromkeys(reordered + close)]

    def measures(self, region: str) -> Mapping[str, Series]:
        """A region's series by measure, standard ones first, with active cases where they can be derived."""
        if region not in self._measures:
            found = dict(self._index[region])
            if "active" not in found and (active := _active(found)) is not None:
                found["active"] = active
            self._measures[region] = {name: found[name] for name in (*MEASURES, *found) if name in found}
        return self._measures[region]

    def get(self, region: str, measure: str | None = None) -> Series:
        """One series. With no measure, cases, or else admissions, or else the first that is not a rate."""
        if as_read := self._index[region].get(measure or "cases"):  # spares deriving the active cases
            return as_read
        found = self.measures(region)
        if measure is None:
            counts = (series for series in found.values() if not series.rate)
            return found.get("admissions") or next(counts, next(iter(found.values())))
        if measure in found:
            return found[measure]
        for name, series in found.items():
            if fold(name) == fold(measure):
                return series
        aliases = [pair for source in self.sources for pair in source.aliases]
        for alias, name in (*zip(found, found, strict=True), *aliases):
            if name in found and _squashed(alias) == _squashed(measure):
                return found[name]
        raise UserError(
            tr(
                "{region} has no measure '{measure}'. Choose {names}.",
                region=words.region_name(region),
                measure=measure,
                names=words.listed(list(found), "or"),
            )
        )

    def find_measure(self, name: str, regions: Sequence[str]) -> str:
        """The measure that a typed name means in the first of these regions that has it."""
        for region in regions[:-1]:
            with contextlib.suppress(UserError):
                return self.get(region, name).measure
        return self.get(regions[-1], name).measure

    def rivals(self, region: str) -> list[str]:
        """The other measures that a user who names none may have meant, as in a file of several diseases."""
        taken = self.get(region).measure
        return [] if taken in MEASURES else [name for name in self._index[region] if name != taken]


def _active(found: Mapping[str, Series]) -> Series | None:
    """Cases minus recoveries minus deaths, up to the last day on which recoveries were still counted."""
    if not {"cases", "recovered", "deaths"} <= found.keys():
        return None
    cases, recovered, deaths = found["cases"], found["recovered"], found["deaths"]
    counted = recovered.dates
    if recovered.counts.any():  # a publisher that stops counting recoveries writes zeros from then on
        counted = counted[: np.flatnonzero(recovered.counts)[-1] + 1]
    dates = np.intersect1d(np.intersect1d(cases.dates, deaths.dates), counted)
    if not len(dates):
        return None
    counts = cases.at(dates) - recovered.at(dates) - deaths.at(dates)
    return Series(cases.region, "active", dates, counts, cases.population, cases.source, level=True)
