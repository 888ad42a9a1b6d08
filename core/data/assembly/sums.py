"""Panels as series: new counts become totals, groups are added up, and provinces make their country."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import zip_longest

import numpy as np

from core.data.assembly.gap_notes import some
from core.data.assembly.gaps import Filled, Habits, fill
from core.data.assembly.places import places_of
from core.data.assembly.presence import presence_in
from core.data.assembly.triangles import Triangles
from core.data.choices import with_flag
from core.data.columns.row_keys import Key
from core.data.layouts.panels import Panel, Table, region_name
from core.data.names import PART_OF, is_total
from core.data.places.strata import stratum_label
from core.data.reading.context import Context
from core.data.series import Dates, Floats, Series, Stratum
from core.data.triangle import Triangle
from core.text import words
from core.text.i18n import tr

_BOTH = "zero or not reported"
_UNNAMED_VARIABLE, _NOT_STATED = "group", "(blank)"


@dataclass(eq=False, slots=True)
class Read:
    """A series, with what joining it to the same one from another file needs."""

    series: Series
    summed: bool = False  # from provinces, so a published figure for the whole is better
    missing_days: str = ""  # the choice that applies to dates that it lacks
    estimates: dict[date, float] | None = None  # what was added to the new count of some dates
    in_part: bool = False  # whether those were for some of its parts only
    pieced: bool = False  # from the new counts of several files
    triangle: Triangle | None = None
    strata: Sequence[Series] = ()  # its cells by age, sex or the like
    by_presence: bool = False  # whether its gaps are those of its whole place


def series_of(context: Context, table: Table, source: str, unnamed: Callable[[], str]) -> list[Read]:
    """The series in a table. `unnamed` gives the region of rows that name none."""
    by_measure: dict[str, list[Panel]] = {}
    for panel in table.panels:
        if any(not key.region for key in panel.keys):
            name = unnamed()
            panel.keys = [key._replace(region=key.region or name) for key in panel.keys]
            table.populations = [
                row._replace(path=(row.path[0] or name, *row.path[1:])) for row in table.populations
            ]
        _remark(context, panel)
        by_measure.setdefault(panel.counts.title, []).append(panel)
    habits = _habits(context, table)
    presence = presence_in(context, table, habits)
    context.by_presence = presence is not None
    found: list[Read] = []
    lost: tuple[list[Key], Filled | None] = ([], None)
    calendars: dict[bytes, Dates] = {}
    for measure, panels in sorted(by_measure.items(), key=lambda pair: pair[0] != "cases"):
        dates, counted = panels[0].dates, panels[0].counts
        keys = [key for panel in panels for key in panel.keys]
        template = Series(
            source, measure, dates, np.zeros(len(dates)), None, source, counted.kind == "level",
            from_new=counted.kind == "new", stated_period=context.guesses.period,
            local_calendar=context.guesses.calendar,
        )  # fmt: skip
        vars(template).update(disease=counted.disease, indicator=counted.indicator)
        if counted.kind == "rate":
            template = replace(template, rate=True, unit=counted.unit)
            found += _rates(context, template, table, keys, _stacked([panel.values for panel in panels]))
            continue
        if presence and all(panel.counts.kind == "new" for panel in panels):
            filled: Filled | None = _noting_habit(context, presence.filled(panels))
        else:
            same_rows = counted.rows is None and lost[0] == keys
            filled = _filled(context, panels, habits, lost[1] if same_rows else None)
        if filled:
            _keep_unknown(filled, panels)
            dates, values = filled.dates, _running(filled.new)
            lost = lost if lost[1] else (keys, filled)
            _remark_zeros(context, filled, keys, counted.noun)
        else:
            values = _stacked([_totals(panel) for panel in panels])
        patchy = set(
            np.flatnonzero((filled.unreported | filled.estimated).any(axis=1)).tolist() if filled else ()
        )
        triangles = Triangles(panels) if any(panel.reports for panel in panels) else None
        strata = _strata(table, keys)
        for name, place in places_of(context, counted, keys, dates, values).items():
            series = _series(template, name, dates, place.counts, calendars)
            read = Read(series, place.summed, context.choices.missing_days, by_presence=bool(presence))
            found.append(read)
            read.strata = [
                _series(template, name, dates, values[row], calendars, strata[row])
                for row in (place.cells if strata else ())
                if strata[row]
            ]
            if triangles:
                read.triangle = triangles.of(series, place.rows)
            if filled and not patchy.isdisjoint(place.rows):
                _mark_gaps(read, filled, place.rows)
    return found


def _keep_unknown(filled: Filled, panels: list[Panel]) -> None:
    """A cell that could not be read is no zero, whatever the table does with its empty ones."""
    if all(panel.unreadable is not None for panel in panels):
        rows, columns = np.nonzero(np.vstack([panel.unreadable for panel in panels]))  # type: ignore[misc]
        cells = rows, np.searchsorted(filled.dates, panels[0].dates[columns])
        zeroed = (filled.new[cells] == 0) & ~filled.estimated[cells]
        cells = cells[0][zeroed], cells[1][zeroed]
        filled.new[cells], filled.unreported[cells] = np.nan, True


def _strata(table: Table, keys: list[Key]) -> list[Stratum]:
    """Each key's groups, with the variable of each and without totals. Empty where no variable divides the counts."""
    combinations = dict.fromkeys(key.groups for key in keys)
    if len(combinations) < 2:
        return []
    columns = list(zip_longest(*combinations, fillvalue=""))
    names = [*table.splits, *[_UNNAMED_VARIABLE] * len(columns)]
    strata = {
        groups: tuple(
            (name, group or _NOT_STATED)
            for name, group, column in zip(names, groups, columns, strict=False)
            if len(set(column)) > 1 and not is_total(group)
        )
        for groups in combinations
    }
    return [strata[key.groups] for key in keys]


def _stacked(values: list[np.ndarray]) -> np.ndarray:
    return values[0] if len(values) == 1 else np.vstack(values)


def _rates(
    context: Context, template: Series, table: Table, keys: list[Key], values: Floats
) -> Iterator[Read]:
    """Rates cannot be added: a whole has only its own rows, and each group is a measure of its own."""
    strata = _strata(table, keys) or [()] * len(keys)
    calendars: dict[bytes, Dates] = {}
    for key, own, stratum in sorted(zip(keys, values, strata, strict=True), key=lambda row: len(row[2])):
        if np.isfinite(own).any():
            path = [key.region, *(part for part in (key.province, *key.below) if part and not is_total(part))]
            stratum = tuple(pair for pair in stratum if pair[1] != _NOT_STATED)
            series = _series(template, PART_OF.join(path), template.dates, own, calendars, stratum)
            vars(series)["measure"] = stratum_label(template.measure, *(group for _, group in stratum))
            if context.units and "consultation" in template.measure:
                vars(series)["unit"] = context.units.get(series.region, context.units[""])
            yield Read(series)


def _habits(context: Context, table: Table) -> Habits:
    """How the table writes its zeros. Counts that share a column, or are one measure by place, share the habit."""
    panels = [panel for panel in table.panels if panel.counts.kind == "new"]
    habits = Habits(
        context.choices.missing_days, across=table.across, withheld=context.withheld, dhis2=context.is_dhis2
    )
    habits = habits._replace(months=context.months, covered=tuple(context.covered))
    if not panels:
        return habits
    main = next((panel.counts for panel in panels if panel.counts.measure == "cases"), panels[0].counts)
    alike = [p for p in panels if p.counts.values is main.values or p.counts.measure == main.measure]
    zeros = sum(int(np.count_nonzero(panel.values == 0)) for panel in alike)
    reported = np.any([np.isfinite(panel.values).any(axis=0) for panel in table.panels], axis=0)
    if not habits.rule and not zeros and context.dashes and _has_totals(context):
        habits = habits._replace(rule="zero")
    return habits._replace(zero_rows=zeros, last=panels[0].dates[reported].max(initial=panels[0].dates[0]))


def _has_totals(context: Context) -> bool:
    """Whether the table adds itself up, in a column or a row, and so takes its own dashes for zeros."""
    columns = context.grid.columns
    return context.totalled or any(map(is_total, (*(column.name for column in columns), *columns[0].labels)))


def _filled(context: Context, panels: list[Panel], habits: Habits, lost: Filled | None) -> Filled | None:
    """One measure's new counts, where some dates lack them."""
    if not all(panel.counts.kind == "new" or panel.added_up for panel in panels):
        return None
    new = _stacked([panel.values if panel.counts.kind == "new" else _rises(panel.values) for panel in panels])
    blanks = _stacked([np.zeros(p.values.shape, bool) if p.blanks is None else p.blanks for p in panels])
    zeros = int(np.count_nonzero(new == 0)) + (0 if panels[0].counts.rows is None else habits.zero_rows)
    habits = habits._replace(zeros=zeros, totalled=panels[0].added_up)
    filled = fill(panels[0].dates, new, habits, blanks, lost)
    return filled and _noting_habit(context, filled)


def _noting_habit(context: Context, filled: Filled) -> Filled:
    """Tells the import dialog how missing dates were read."""
    if filled.zeroed or filled.unreported.any():
        seen = "zero" if not filled.unreported.any() else _BOTH if filled.zeroed else "unknown"
        earlier = context.guesses.values.get("missing_days", seen)
        context.guesses.values["missing_days"] = seen if earlier == seen else _BOTH
    return filled


def _rises(totals: Floats) -> Floats:
    """Each total less the one before it in its row, skipping the dates that have none."""
    known = np.isfinite(totals)
    flat, sizes = totals[known], np.count_nonzero(known, axis=1)
    rises, firsts = np.diff(flat, prepend=0.0), (np.cumsum(sizes) - sizes)[sizes > 0]
    rises[firsts] = flat[firsts]
    new = np.full(totals.shape, np.nan)
    new[known] = rises
    return new


def _remark_zeros(context: Context, filled: Filled, keys: list[Key], noun: str) -> None:
    if filled.zeroed and not context.choices.missing_days:
        message = (
            tr(
                "Empty cells were read as zero where their place reported anything else for that period. Where it "
                "reported nothing, it is silent."
            )
            if context.by_presence
            else tr("The table does not write its zeros, so dates with no count were read as having none.")
        )
        context.note("zeros", with_flag(message, "--missing-days changes it"))
    if filled.abrupt and not any(keys[filled.abrupt[0]].groups):
        context.doubt(
            with_flag(
                tr(
                    "The {measure} of {region} stop before the table ends, and were read as zero from then on. If its "
                    "reports stopped, set missing dates to not reported.",
                    measure=noun,
                    region=words.region_name(region_name(keys[filled.abrupt[0]])),
                ),
                "--missing-days unknown",
            )
        )


def _mark_gaps(read: Read, filled: Filled, rows: list[int]) -> None:
    """Give a series the unreported periods and the estimates of the rows that make it."""
    series = read.series
    if len(rows) == 1 and not filled.estimated[rows[0]].any():  # the usual case
        unreported = filled.dates[filled.unreported[rows[0]]]
        unreported.setflags(write=False)
        vars(series)["unreported"] = unreported
        return
    inside = (filled.dates >= series.dates[0]) & (filled.dates <= series.dates[-1])
    lacking = filled.unreported[rows].any(axis=0) & np.isnan(filled.new[rows]).all(axis=0) & inside
    unreported = filled.dates[lacking]
    unreported.setflags(write=False)
    vars(series)["unreported"] = unreported
    estimated = filled.estimated[rows] & inside
    if (days := estimated.any(axis=0)).any():
        added = np.where(estimated, filled.new[rows], 0).sum(axis=0)[days]
        read.estimates = dict(zip(filled.dates[days].tolist(), added.tolist(), strict=True))
        read.in_part = len(rows) > 1


def _series(
    template: Series,
    region: str,
    dates: Dates,
    counts: Floats,
    calendars: dict[bytes, Dates],
    stratum: Stratum = (),
) -> Series:
    """A series on the dates that have a count. Series with the same dates share one array, from `calendars`.

    It skips the checks of `Series`, which for many thousand took longer than reading the file.
    """
    known = counts == counts
    key = dates[:1].tobytes() + dates[-1:].tobytes() + known.tobytes()
    if (own := calendars.get(key)) is None:
        own = calendars[key] = dates[known]
        own.setflags(write=False)
    counts = counts if len(own) == len(dates) else counts[known]
    counts.setflags(write=False)
    series = object.__new__(Series)
    vars(series).update(vars(template), region=region, dates=own, counts=counts, stratum=stratum)
    return series


def _totals(panel: Panel) -> Floats:
    return _running(panel.values) if panel.counts.kind == "new" else panel.values


def _running(new: Floats) -> Floats:
    missing = np.isnan(new)
    totals = np.where(missing, 0.0, new).cumsum(axis=1)
    totals[missing] = np.nan
    return totals


def _remark(context: Context, panel: Panel) -> None:
    measure = panel.counts.title
    for row, dates, done in panel.repeated:
        if done:
            name = region_name(panel.keys[row])
            context.note(
                "duplicate",
                words.sentences(
                    tr(
                        "{name} has more than one row for {dates}.",
                        name=words.region_name(name),
                        dates=some(dates),
                    ),
                    done,
                ),
                name,
                measure,
                dates,
            )
