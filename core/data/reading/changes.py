"""What differs between two editions of the same data, and how to say that in one line."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from core.data.dataset import Dataset
from core.data.period import Period
from core.data.reading.history import first_day, last_day
from core.data.series import Floats, Series
from core.text import words
from core.text.i18n import tr, trn

_MOST_NAMED = 4
_LARGE = 50  # the least change to a count that is named


class Revision(NamedTuple):
    size: float
    place: str
    day: date
    before: float
    after: float


@dataclass(frozen=True)
class Changes:
    """Counts and places are those of the lowest level, so that a sum's change is not counted again."""

    period: Period
    former_end: date
    end: date
    revised: int  # counts that both editions have, and that differ
    caught_up: tuple[str, ...]  # places that have now reported for a period in which they were silent
    come: tuple[str, ...]  # diseases, and then places
    gone: tuple[str, ...]
    begins: date | None = None  # the first date of a shorter export, which was joined to the history
    largest: Revision | None = None  # if it more than doubled or halved a count

    @property
    def is_older(self) -> bool:
        return self.period.end(self.end) < self.period.end(self.former_end)

    @property
    def new_periods(self) -> int:
        return max(len(self.period.calendar(self.former_end, self.end)) - 1, 0)

    @property
    def sentence(self) -> str:
        end, said = self.period.name(self.end), []
        if self.is_older:
            said.append(
                tr(
                    "The data now ends with {end}, and ended with {former} before.",
                    end=end,
                    former=self.period.name(self.former_end),
                )
            )
        elif self.new_periods:
            said.append(tr("New: {span}, up to {end}.", span=self.period.span(self.new_periods), end=end))
        elif self.revised or self.caught_up or self.come or self.gone:
            said.append(tr("The data still ends with {end}.", end=end))
        else:
            return tr("Nothing is new: the data still ends with {end}.", end=end)
        if self.revised:
            said.append(
                trn(
                    "{count} earlier count was revised.", "{count} earlier counts were revised.", self.revised
                )
            )
        if one := self.largest:
            said.append(
                tr(
                    "The largest change is in {place}, {period}: from {before} to {after}.",
                    place=one.place,
                    period=self.period.name(one.day),
                    before=words.count(one.before),
                    after=words.count(one.after),
                )
            )
        if self.caught_up:
            said.append(tr("Late reports came from {names}.", names=_some(self.caught_up)))
        if self.come:
            said.append(tr("Not in the data before: {names}.", names=_some(self.come)))
        if self.gone:
            said.append(tr("Not in the new file: {names}.", names=_some(self.gone)))
        if self.begins:
            said.append(
                tr(
                    "The file begins with {first}, so the earlier history was kept.",
                    first=self.period.name(self.begins),
                )
            )
        return words.sentences(*said)


def changes_between(old: Dataset, new: Dataset, joined: bool) -> Changes:
    """Both are under the same names. `new` is as it was read, and `joined` says that it follows the old history."""
    earlier = {(one.region, one.measure): one for one in old.series}
    former_end, revised = np.datetime64(last_day(old)), 0
    caught_up: dict[str, None] = {}
    large: list[Revision] = []
    lowest = dict.fromkeys(new.lowest_of(new.regions))
    for one in new.series:
        if one.region in lowest and (former := earlier.get((one.region, one.measure))) is not None:
            _, own, theirs = np.intersect1d(one.dates, former.dates, True, return_indices=True)
            before, after = _values(former)[theirs], _values(one)[own]
            revised += int((~np.isclose(after, before, 1e-9, 1e-9)).sum())
            sizes = np.abs(after - before)
            large += [
                Revision(
                    sizes[at], new.short_name(one.region), one.dates[own[at]].item(), before[at], after[at]
                )
                for at in np.flatnonzero(sizes > np.maximum(np.minimum(before, after), _LARGE))
            ]
            if np.count_nonzero((one.dates <= former_end) & (one.dates >= former.dates[0])) > len(own):
                caught_up[new.short_name(one.region)] = None

    def only_in(one: Dataset, other: Dataset) -> tuple[str, ...]:
        diseases = [name for name in one.diseases if name not in other.diseases and other.diseases]
        places = [region for region in one.lowest_of(one.regions) if region not in other.places]
        return (*diseases, *map(one.short_name, places))

    period = old.get(old.whole or old.regions[0]).period
    begins = first_day(new) if joined else None
    return Changes(
        period,
        last_day(old),
        last_day(new),
        revised,
        tuple(caught_up),
        only_in(new, old),
        only_in(old, new),
        begins,
        max(large, default=None),
    )


def _values(series: Series) -> Floats:
    return series.new if series.from_new else series.counts


def _some(names: tuple[str, ...]) -> str:
    return words.abridged(names, _MOST_NAMED, _MOST_NAMED - 1)
