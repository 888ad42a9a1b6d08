"""A whole from its parts: the sum of provinces or groups, unless one of them is that sum already."""

import numpy as np

from core.data.assembly.gap_notes import some
from core.data.assembly.gaps import FEW, longest_gap
from core.data.columns.counts import Counts
from core.data.formats.cells import Mask, name_key
from core.data.names import is_national
from core.data.places.sums import add_up
from core.data.reading.context import Context
from core.data.series import Dates, Floats
from core.text import words
from core.text.i18n import tr

_LARGE = 0.2  # the share without which a sum would seem to fall
_MATTERS = 0.05  # the share of a whole's new counts without which it cannot go on


def add(
    context: Context,
    name: str,
    counted: Counts,
    dates: Dates,
    parts: Floats,
    labels: list[str],
    provinces: bool = False,
) -> tuple[Floats, int | None]:
    """The totals of the whole and, if they are one part's own, which part's."""
    whole = None if context.jhu else _own_total(context, name, parts, labels, provinces)
    if whole is not None:
        label = labels[whole] or tr("(blank)")
        context.note(
            "total",
            tr(
                "In {name}, the rows for '{label}' stand for the whole, and were not added to the others.",
                name=words.region_name(name),
                label=label,
            ),
            name,
        )
        return parts[whole], whole
    total, absent = add_up(parts)
    if not absent.any():
        return total, None
    rises = _last_rises(parts)
    if counted.kind == "new":  # a table of small counts may leave out the rows that have none
        absent &= (rises >= FEW)[:, None]
    if counted.kind != "level" and context.choices.missing_days != "zero":
        total = _until_parts_stop(context, name, counted, dates, total, absent, rises, labels, provinces)
    if (patchy := absent.any(axis=0) & np.isfinite(total)).any() and not (provinces and context.by_presence):
        done = (
            tr("The sum holds only what was reported.")
            if counted.kind == "new"
            else tr("Their latest figures stand in the sum.")
        )
        message = tr(
            "Some parts of {name} did not report {measure} on {dates}.",
            name=words.region_name(name),
            measure=counted.noun,
            dates=some(dates[patchy]),
        )
        context.note("partial", words.sentences(message, done), name, counted.title, dates[patchy])
        if (
            counted.kind == "new"
            and not provinces
            and (short := patchy & (_lacking_share(parts, absent) >= _LARGE)).any()
        ):
            message = tr(
                "The {measure} of {region} lack a fifth or more of their sum on {dates}, so alerts skip those dates.",
                measure=counted.noun,
                region=words.region_name(name),
                dates=some(dates[short]),
            )
            context.note("short", message, name, counted.title, dates[short])
    return total, None


def _lacking_share(parts: Floats, absent: Mask) -> Floats:
    """For each date, the share of the sum that its absent parts had, each when it last reported."""
    rises = np.diff(parts, axis=1, prepend=np.nan)
    latest = np.maximum.accumulate(np.where(np.isfinite(rises), np.arange(parts.shape[1]), 0), axis=1)
    rises = np.maximum(np.nan_to_num(np.take_along_axis(rises, latest, axis=1)), 0)
    return (rises * absent).sum(axis=0) / np.maximum(rises.sum(axis=0), 1)


def _last_rises(parts: Floats) -> Floats:
    """Each part's mean rise from one date to the next, over its last seven reports."""
    known = np.isfinite(parts)
    reports = known.cumsum(axis=1)
    first, last = (reports > reports[:, -1:] - 8) & known, reports == reports[:, -1:]
    first, last, rows = first.argmax(axis=1), last.argmax(axis=1), np.arange(len(parts))
    rises = np.maximum(parts[rows, last] - parts[rows, first], 0) / np.maximum(last - first, 1)
    return np.where(reports[:, -1] > 2, rises, 0.0)


def _until_parts_stop(
    context: Context,
    name: str,
    counted: Counts,
    dates: Dates,
    total: Floats,
    absent: Mask,
    rises: Floats,
    labels: list[str],
    provinces: bool,
) -> Floats:
    """Notes the large parts that stopped long ago. A sum of groups ends with a large one that is only late.

    A sum of places goes on, since `core.data.places.reporting` allows for the silent ones.
    """
    reported = np.flatnonzero(np.isfinite(total))
    dates, absent = dates[reported], absent[:, reported]
    stopped = np.logical_and.accumulate(absent[:, ::-1], axis=1)[:, ::-1] & (rises > 0)[:, None]
    if not stopped.any():
        return total
    waited = dates[-1] - dates[np.maximum(stopped.argmax(axis=1) - 1, 0)]
    late = waited.astype(int) <= longest_gap(float(np.median(np.diff(dates).astype(int))))
    what = counted.noun
    for code, chosen in (
        ("gap", stopped & ~late[:, None]),
        ("late", stopped & late[:, None] & (not provinces)),
    ):
        lacking = rises @ chosen
        share = _MATTERS * (rises.sum() if code == "gap" else rises[late | ~stopped[:, -1]].sum())
        if not (short := (lacking > share) & (lacking >= FEW)).any():
            continue
        at = int(short.argmax())
        names = [words.named(labels[row] or name) for row in np.flatnonzero(chosen[:, at]).tolist()]
        who = words.abridged(names, 4, 3)
        last = words.day(dates[at - 1])
        if code == "gap":
            message = tr(
                "In {name}, there is no count of {what} for {who} after {last}, so the sum has too few from then "
                "on. Add those counts, or use the parts one by one.",
                name=words.region_name(name),
                what=what,
                who=who,
                last=last,
            )
            context.note(code, message, name, counted.title, dates[at : at + 1])
        else:
            message = tr(
                "In {name}, there is no count of {what} for {who} after {last}, so the sum ends there, though other "
                "parts run to {day}. Add the missing rows to the file, with 0 where there were none.",
                name=words.region_name(name),
                what=what,
                who=who,
                last=last,
                day=words.day(dates[-1]),
            )
            context.note(code, message, name, counted.title, dates[at - 1 : at])
            total = np.where(np.arange(len(total)) < reported[at], total, np.nan)
    return total


def _own_total(context: Context, name: str, parts: Floats, labels: list[str], provinces: bool) -> int | None:
    """The part, if any, that is the sum of the others: exactly, or nearly so if its name allows that."""
    if len(parts) < 2:
        return None
    national = [at for at, label in enumerate(labels) if is_national(label)]
    sizes = np.nansum(parts, axis=1)
    largest = national[0] if national else int(np.argmax(sizes))
    if not national and (sizes[largest] < 20 or np.count_nonzero(sizes) < 3):
        return None
    rest, own = add_up(np.delete(parts, largest, axis=0))[0], parts[largest]
    both = np.isfinite(rest) & np.isfinite(own)
    if national:  # a small "National" is a district, or the cases of no province
        return largest if both.any() and own[both].sum() >= 0.8 * rest[both].sum() else None
    # With few cases, one part may equal the others on the few dates that they share.
    if both.sum() <= 2 or (np.nanmax(own) < 20 and name_key(labels[largest]) not in ("", name_key(name))):
        return None
    off, size = np.abs(own - rest)[both].sum(), own[both].sum()
    if off <= (0.1 * size if name_key(labels[largest]) in ("", name_key(name)) else 0.0):
        return largest
    if off <= 0.03 * size and provinces:  # of groups, one sex is often close to the rest
        context.doubt(
            tr(
                "In {name}, the rows for '{text}' are close to the sum of the others, and were added to them. If "
                "they stand for the whole, rename them 'Total' in the file.",
                name=words.region_name(name),
                text=labels[largest],
            )
        )
    return None
