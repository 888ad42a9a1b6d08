"""Keeps what a newer edition leaves out: the periods before a shorter export, and populations from another file."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from core.data.dataset import Dataset
from core.data.series import Series


def first_day(data: Dataset) -> date:
    return min(one.dates[0] for one in data.series).item()


def last_day(data: Dataset) -> date:
    return max(one.dates[-1] for one in data.series).item()


def is_same_files(old: Dataset, new: Dataset) -> bool:
    """Whether the new data comes only from files that the old was read from, unchanged."""
    return {one.sha256 for one in new.sources} <= {one.sha256 for one in old.sources}


def is_shorter(old: Dataset, new: Dataset) -> bool:
    """Whether the new data begins later than the old, and has counts of the same kind and period to join to it."""
    if first_day(new) <= first_day(old):
        return False
    pairs = ((old.find(one.region, one.measure), one) for one in new.series if one.region in old.places)
    return any(former is not None and _can_join(former, one) for former, one in pairs)


def with_history(old: Dataset, new: Dataset) -> Dataset:
    """The new data, after the old data's periods from before it begins.

    A series that the new data lacks keeps its history. Where the new file writes no zeros, it is zero from then on in
    the periods in which its place reported.
    """
    before = first_day(new) - timedelta(1)
    omits_zeros = any(note.code == "zeros" for note in new.notes)

    def joined(olds: tuple[Series, ...], news: tuple[Series, ...]) -> tuple[Series, ...]:
        heads = {(one.region, one.measure, one.stratum): one for one in olds if one.first <= before}
        found = []
        for one in news:
            former = heads.pop((one.region, one.measure, one.stratum), None)
            found.append(
                _joined(former.between(end=before), one) if former and _can_join(former, one) else one
            )
        for former in heads.values():
            if omits_zeros and former.from_new and former.region in new.regions:
                place = new.get(former.region)
                zeros = replace(
                    former, dates=place.dates, counts=np.zeros(len(place)), unreported=place.unreported
                )
                former = _joined(former.between(end=before), zeros)
            found.append(former)
        order = {region: at for at, region in enumerate(dict.fromkeys((*old.regions, *new.regions)))}
        return tuple(sorted(found, key=lambda one: order.get(one.region, len(order))))

    series, strata = joined(old.series, new.series), joined(old.strata, new.strata)
    return replace(new, series=series, strata=strata, codes={**old.codes, **new.codes})


def with_populations(old: Dataset, new: Dataset) -> Dataset:
    """The new data, with the old populations and the table that they came from, if it has none of its own."""
    if any(one.population for one in new.series) or not any(one.population for one in old.series):
        return new
    series = tuple(
        one.with_population(old.places[one.region].populations) if one.region in old.places else one
        for one in new.series
    )
    counts = {one.source for one in old.series} | {source.name for source in new.sources}
    tables = tuple(source for source in old.sources if source.name not in counts)
    return replace(new, series=series, sources=(*new.sources, *tables))


def _can_join(old: Series, new: Series) -> bool:
    in_step = len(new) < 3 or old.period == new.period
    same = old.disease == new.disease or not (old.disease and new.disease)
    return (old.kind, old.from_new) == (new.kind, new.from_new) and in_step and same


def _joined(head: Series, tail: Series) -> Series:
    """New counts carry on from the head's total, and the periods between the two are not reported."""
    between = head.period.calendar(head.last, tail.first)[1:-1] if head.from_new else head.dates[:0]
    return replace(
        tail,
        dates=np.append(head.dates, tail.dates),
        counts=np.append(head.counts, tail.counts + (head.counts[-1] if tail.from_new else 0.0)),
        unreported=np.concatenate([head.unreported, between, tail.unreported]),
    )
