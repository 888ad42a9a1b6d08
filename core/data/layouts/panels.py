"""Numbers laid out by key and date, with rows that repeat a date settled."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from core.data.choices import Question, with_flag
from core.data.columns.counts import Counts
from core.data.columns.kinds import settle_kinds
from core.data.columns.row_keys import Key
from core.data.columns.year_to_date import carry_over_years
from core.data.formats.cells import Codes, Mask
from core.data.layouts.population_table import Population
from core.data.layouts.report_dates import RowReports
from core.data.names import PART_OF
from core.data.reading import limits
from core.data.reading.context import Context
from core.data.series import Dates, Floats
from core.text import words
from core.text.i18n import later, tr

_MANY = 20  # after a report of this many, an empty cell does not mean none


@dataclass(eq=False)
class Panel:
    """One row of `values` for each key and one column for each date. NaN is no report."""

    counts: Counts
    keys: list[Key]
    dates: Dates
    values: Floats
    repeated: list[tuple[int, Dates, str]] = field(default_factory=list)  # a row, its dates, what was done
    blanks: Mask | None = None  # cells that the file has, but leaves empty
    unreadable: Mask | None = None  # those that may hold something other than a count
    added_up: bool = False  # totals that a formula sums from new counts, and so lack what those lack
    reports: RowReports | None = None  # when its new counts were reported

    @classmethod
    def empty(cls, counts: Counts, keys: list[Key], dates: Dates, fill: float = np.nan) -> "Panel":
        limits.check(
            len(keys) * len(dates),
            limits.GRID_CELLS,
            later("Its regions, groups and dates make {amount} cells, and the limit is {limit} cells."),
        )
        if counts.region or counts.group:
            keys = [
                k._replace(region=counts.region or k.region, groups=(*k.groups, counts.group)) for k in keys
            ]
        return cls(counts, keys, dates, np.full((len(keys), len(dates)), fill))


@dataclass(eq=False)
class Table:
    panels: list[Panel]
    populations: list[Population]
    dates: Dates
    across: bool = False  # whether the dates head its columns
    splits: tuple[str, ...] = ()  # the names of the columns that hold the keys' groups


def region_name(key: Key) -> str:
    return PART_OF.join(filter(None, (key.region, key.province, *key.below)))


def panels_of(
    context: Context,
    found: list[Counts],
    codes: Codes,
    keys: list[Key],
    slots: Codes,
    days: Dates,
    chosen: Mask,
) -> list[Panel]:
    """Lay out each of the counts of the table's `chosen` rows.

    `codes` gives each row's key, and `slots` each row's or column's date.
    """
    panels, clashes, cells = [], [], None
    for counts in found:
        panel = Panel.empty(counts, keys, days)
        panels.append(panel)
        rows = slice(None) if counts.rows is None else counts.rows
        values = counts.values[rows]
        if values.ndim == 2 and len(set(codes[rows].tolist())) == len(values) and len(slots) == len(days):
            in_order = (np.diff(slots) > 0).all()
            panel.values[codes[rows]] = values if in_order else values[:, np.argsort(slots)]
            panel.blanks = np.isnan(panel.values)
            panel.blanks[np.setdiff1d(np.arange(len(keys)), codes[rows])] = False
            continue
        if values.ndim == 2:
            places = codes[rows, None] * len(days) + slots
        else:
            cells = (codes * len(days) + slots).astype(np.int32) if cells is None else cells
            places = cells[rows]
        places, values = places.ravel(), values.ravel()
        if not (known := np.isfinite(values)).all():
            panel.blanks = np.zeros(panel.values.shape, dtype=bool)
            panel.blanks.ravel()[places[~known]] = True
            places, values = places[known], values[known]
        panel.values.ravel()[places] = values
        if np.count_nonzero(np.isfinite(panel.values)) < len(values):
            clashes.append((panel, places, values))
    if context.unreadable is not None:
        for panel in panels:
            _mark_unreadable(panel, context.unreadable[chosen], codes, slots)

    def point_at(place: int) -> None:
        own = np.flatnonzero(codes == place // len(days)) if cells is None else np.flatnonzero(cells == place)
        context.point_at("", int(np.flatnonzero(chosen)[own[-1]]))

    for panel, places, values in clashes:  # first, as rows that are mixed up say nothing about their kind
        if np.isfinite(panel.values).sum() < 0.8 * len(values) and len(values) > 10:
            _settle_repeats(context, panel, places, values, True, point_at)
    settle_kinds(context, [(panel.counts, panel.values) for panel in panels], days)
    for panel, places, values in clashes:
        if not panel.repeated:
            _settle_repeats(context, panel, places, values, False, point_at)
    carry_over_years(context, [(panel.counts, panel.values) for panel in panels], days)
    for panel in panels:
        if (
            panel.counts.kind == "cumulative"
            and (empty := panel.counts.unreported) is not None
            and empty.any()
        ):
            maybe_none = panel.counts.maybe_none
            if maybe_none is not None and maybe_none.any():
                empty = empty & ~(maybe_none & (_latest_rises(panel.values)[codes, slots] < _MANY))
            _drop_carried(context, panel, codes[empty], slots[empty])
    return panels


def _mark_unreadable(panel: Panel, rows: Mask, codes: Codes, slots: Codes) -> None:
    rows = rows if panel.counts.rows is None else rows & panel.counts.rows
    panel.unreadable = np.zeros(panel.values.shape, bool)
    if panel.counts.values.ndim == 2:
        panel.unreadable[codes[rows]] = True
    else:
        panel.unreadable[codes[rows], slots[rows]] = True
    panel.unreadable &= np.isnan(panel.values)


def _latest_rises(totals: Floats) -> Floats:
    """For each row and date, the last rise of its total up to then."""
    rises = np.nan_to_num(np.diff(totals, axis=1, prepend=0.0))
    latest = np.maximum.accumulate(np.where(rises > 0, np.arange(rises.shape[1]), 0), axis=1)
    return np.take_along_axis(rises, latest, axis=1)


def _drop_carried(context: Context, panel: Panel, rows: Codes, slots: Codes) -> None:
    """A total that only repeats the one before it, beside an empty new count, is no report."""
    totals = panel.values
    same = (slots > 0) & (totals[rows, slots] == totals[rows, slots - 1]) & (totals[rows, slots] != 0)
    if not same.any() or context.choices.missing_days == "zero":
        return
    totals[rows[same], slots[same]] = np.nan
    panel.blanks, panel.added_up = np.isnan(totals), True
    context.note(
        "carried",
        tr(
            "Where the new {measure} are empty and the total only repeats, the row was read as no report. Write "
            "0 where there were none.",
            measure=panel.counts.noun,
        ),
    )


def _settle_repeats(
    context: Context, panel: Panel, places: Codes, values: Floats, many: bool, point_at: Callable[[int], None]
) -> None:
    """`many` says that most cells repeat. `point_at` shows the user the row of a cell."""
    flat, width = panel.values.ravel(), len(panel.dates)
    shared = np.bincount(places)[places] > 1
    places, values = places[shared], values[shared]
    order = np.argsort(places, kind="stable")
    places, values = places[order], values[order]
    starts = np.flatnonzero(np.diff(places, prepend=-1))
    low, high = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
    rule = context.choices.duplicates
    pooled = np.isin(
        panel.dates[places[starts] % width], np.array(list(context.guesses.pooled), "datetime64[D]")
    )
    if pooled.any() and panel.counts.kind == "new":  # two of the file's periods are one of ours
        flat[places[starts[pooled]]] = np.add.reduceat(values, starts)[pooled]
        others = np.repeat(~pooled, np.diff(starts, append=len(values)))
        if others.any():
            _settle_repeats(context, panel, places[others], values[others], many, point_at)
        return
    if not rule and context.by_report_date:  # unless the rows restate each count, edition by edition
        large = (np.diff(places) == 0) & (values[1:] > 5)
        rule = "" if 3 * (large & (np.diff(values) == 0)).sum() > max(large.sum(), 9) else "sum"
    if rule:
        ends = np.append(starts[1:], len(values)) - 1
        kept = {"sum": np.add.reduceat(values, starts), "first": values[starts], "last": values[ends]}[rule]
        done = {
            "sum": tr("They were added up."),
            "first": tr("The first one was kept."),
            "last": tr("The last one was kept."),
        }[rule]
    elif (low == high).all() and not (many and high.max() <= 1):
        kept, done = high, tr("They agree, and were counted once.")
    elif panel.counts.kind == "cumulative" and not many:
        kept, done = high, with_flag(tr("The highest total was kept."), "--duplicates changes it")
        context.guesses.doubts.append(
            tr("Some dates have more than one row, with different totals. The highest was kept.")
        )
    else:
        at = int(np.argmax(low != high))
        row, slot = divmod(int(places[starts[at]]), width)
        day, first, second = words.day(panel.dates[slot]), words.number(low[at]), words.number(high[at])
        if name := region_name(panel.keys[row]):
            seen = tr(
                "{day} in {name} has more than one row ({first} and {second}).",
                day=day,
                name=name,
                first=first,
                second=second,
            )
        else:
            seen = tr(
                "{day} has more than one row ({first} and {second}).", day=day, first=first, second=second
            )
        point_at(int(places[starts[at]]))
        answers = [(tr("keep the last"), "last"), (tr("keep the first"), "first")]
        raise Question(
            words.sentences(seen, tr("What should be done with rows for the same date?")),
            "duplicates",
            answers if panel.counts.kind == "rate" else [(tr("add them up"), "sum"), *answers],
        )
    context.guesses.values["duplicates"] = rule or ("counted once" if (low == high).all() else "highest kept")
    flat[places[starts]] = kept
    rows, slots = np.divmod(places[starts], width)
    firsts = np.flatnonzero(np.diff(rows, prepend=-1))
    for row, own in zip(rows[firsts].tolist(), np.split(slots, firsts[1:]), strict=True):
        panel.repeated.append((row, panel.dates[own], "" if rule == "sum" else done))
