"""The series of several tables as one list."""

from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from core.data.assembly.gap_notes import estimated_note, silent_note, unreported_note
from core.data.assembly.gaps import Habits, fill
from core.data.assembly.sums import Read
from core.data.dataset import Note
from core.data.formats.cells import name_key
from core.data.indicators import MEASURES
from core.data.names import PART_OF
from core.data.series import Series
from core.data.triangle import Triangle, summed
from core.errors import UserError
from core.text import words
from core.text.i18n import tr


class Joined(NamedTuple):
    series: tuple[Series, ...]
    strata: tuple[Series, ...]


def join(found: list[Read], notes: list[Note]) -> Joined:
    """One series for each region and measure, in alphabetical order with provinces after their country."""
    spelling: dict[str, str] = {}
    joined: dict[tuple[str, str], Read] = {}
    keys = {name: name_key(name) for name in dict.fromkeys(read.series.region for read in found)}
    for read in found:
        one = read.series
        region = spelling.setdefault(keys[one.region], one.region)
        earlier = joined.get((region, one.measure))
        joined[region, one.measure] = read if earlier is None else _merged(earlier, read, notes)
    order = {region: keys[region].replace(PART_OF, "\0") for region in spelling.values()}
    rank = {
        measure: at
        for at, measure in enumerate(dict.fromkeys((*MEASURES, *(r.series.measure for r in found))))
    }
    series, strata = list[Series](), list[Series]()
    silences: dict[str, bytes] = {}
    places = {region: at * len(rank) for at, region in enumerate(sorted(order, key=order.__getitem__))}
    for region, measure in sorted(joined, key=lambda key: places[key[0]] + rank[key[1]]):
        read = joined[region, measure]
        read = _bridged(read) if read.pieced else read
        one = read.series
        if len(one.unreported) and read.by_presence and region not in silences:
            silences[region] = one.unreported.tobytes()
            notes.append(silent_note(region, one.unreported))
        elif len(one.unreported) and silences.get(region) != one.unreported.tobytes():
            notes.append(unreported_note(region, one))
        if read.estimates:
            days, added = zip(*sorted(read.estimates.items()), strict=True)
            dates = np.array(days, "datetime64[D]")
            notes.append(estimated_note(region, one, dates, np.array(added), read.in_part))
        series.append(one if one.region == region else replace(one, region=region))
        strata += [cell if cell.region == region else replace(cell, region=region) for cell in read.strata]
    notes += _early_ends(series)
    return Joined(tuple(series), tuple(strata))


def joined_triangles(found: list[Read], series: tuple[Series, ...]) -> tuple[Triangle, ...]:
    """One for each series that has any. Where files overlap, the one that runs later gives the periods they share."""
    parts: dict[tuple[str, str], list[Triangle]] = {}
    for read in sorted(found, key=lambda read: read.series.last, reverse=True):
        if (one := read.triangle) is not None:
            later = parts.setdefault((name_key(one.region), one.measure), [])
            own = one.dates < min(part.dates[0] for part in later) if later else np.ones(len(one.dates), bool)
            if own.any():
                later.append(one.of(own))
    return tuple(
        summed(one.region, parts[key])
        for one in series
        if (key := (name_key(one.region), one.measure)) in parts
    )


def _early_ends(series: list[Series]) -> list[Note]:
    """A note for each series that ends well before the rest, or one for a measure that does so everywhere."""
    ends = np.fromiter((one.dates[-1] for one in series), "datetime64[D]", len(series))
    behind = (ends.max() - ends).astype(int)
    early = [
        one
        for one, days in zip(series, behind.tolist(), strict=True)
        if days > 14 and (days > 100 or days > 3 * one.step)
    ]
    current = {one.measure for one, days in zip(series, behind.tolist(), strict=True) if days <= 14}
    notes, latest = [], words.day(ends.max())
    for one in early:
        last = one.last
        message = tr(
            "The {measure} end on {day}, while other counts run to {latest}.",
            measure=one.noun,
            day=words.day(last),
            latest=latest,
        )
        region = one.region if one.measure in current else ""
        notes.append(
            Note(code="ends", message=message, region=region, measure=one.measure, dates=(str(last),))
        )
    return notes


def _merged(earlier: Read, later: Read, notes: list[Note]) -> Read:
    """Files for different periods make one series. Where they overlap, the one that runs later is used."""
    if earlier.summed != later.summed:
        return later if earlier.summed else earlier
    earlier, later = sorted((earlier, later), key=lambda read: read.series.last)
    old, new = earlier.series, later.series
    from_new = old.from_new and new.from_new
    before, after = (old.new, new.new) if from_new else (old.counts, new.counts)
    _, in_old, in_new = np.intersect1d(old.dates, new.dates, return_indices=True)
    guessed_old, guessed_new = (
        np.isin(read.series.dates, np.array(list(read.estimates or ()), "datetime64[D]"))
        for read in (earlier, later)
    )
    differ = (before[in_old] != after[in_new]) & ~guessed_old[in_old] & ~guessed_new[in_new]
    what = tr("{what} in {place}", what=new.noun, place=words.region_name(new.region))
    rivals = differ.any() and (old.last == new.last or differ.mean() > 0.5 and len(differ) > 5)
    if rivals or old.from_new != new.from_new or old.kind != new.kind:
        raise UserError(
            tr(
                "{file} and {other_file} both hold {what}, and do not agree. Open one of them or, if they count "
                "different things, put the measure or the region in their headers or names.",
                file=old.source,
                other_file=new.source,
                what=what,
            )
        )
    if differ.any():
        message = tr(
            "{file} revises {what} on {count} of the dates in {other_file}, and was used for them.",
            file=new.source,
            what=what,
            count=int(differ.sum()),
            other_file=old.source,
        )
        notes.append(Note(code="revised", message=message, region=new.region, measure=new.measure))
    guessed = np.concatenate([guessed_new, guessed_old])
    order = np.argsort(guessed, kind="stable")  # either file's report beats an estimate
    dates, at = np.unique(np.concatenate([new.dates, old.dates])[order], return_index=True)
    counts = np.concatenate([after, before])[order][at]
    estimates = (earlier.estimates or {}) | (later.estimates or {})
    unreported = np.union1d(old.unreported, new.unreported)
    return replace(
        later,
        series=replace(
            new, dates=dates, counts=np.cumsum(counts) if from_new else counts, unreported=unreported
        ),
        estimates={day: estimates[day] for day in dates[guessed[order][at]].tolist()},
        pieced=from_new,
        strata=_merged_strata(earlier, later, from_new),
    )


def _merged_strata(earlier: Read, later: Read, from_new: bool) -> list[Series]:
    """The later file's cells, after the earlier file's up to where it begins. Both files must be divided."""
    if not earlier.strata or not later.strata:
        return []
    before = later.series.first - timedelta(1)
    heads = {cell.stratum: head for cell in earlier.strata if len(head := cell.between(end=before))}
    merged = dict(heads)
    for cell in later.strata:
        if cell.stratum in heads:
            head = heads[cell.stratum]
            counts = np.append(head.counts, cell.counts + (head.counts[-1] if from_new else 0.0))
            cell = replace(cell, dates=np.append(head.dates, cell.dates), counts=counts)
        merged[cell.stratum] = cell
    return list(merged.values())


def _bridged(read: Read) -> Read:
    """New counts from several files, with the dates that fall between the files judged as any gap is."""
    one = read.series
    dates = np.union1d(one.dates, one.unreported)
    blanks = np.isin(dates, one.unreported)
    new = np.full(len(dates), np.nan)
    new[~blanks] = one.new
    filled = fill(
        dates,
        new[None],
        Habits(read.missing_days, zeros=1, zero_rows=1, months=one.period.months),
        blanks[None],
    )
    if filled is None:
        return read
    new, days = filled.new[0], filled.estimated[0]
    added = dict(zip(filled.dates[days].tolist(), new[days].tolist(), strict=True))
    known = np.isfinite(new)
    series = replace(
        one,
        dates=filled.dates[known],
        counts=np.cumsum(new[known]),
        unreported=filled.dates[filled.unreported[0]],
    )
    return replace(read, series=series, estimates=(read.estimates or {}) | added)
