"""The user's corrections and repairs. They are kept beside the data as read, and applied to a copy."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Literal

import numpy as np

from core.data.dataset import Dataset, Note
from core.data.period import DAY, Period
from core.data.places.tree import descend
from core.data.series import Floats, Series
from core.errors import UserError
from core.text import words
from core.text.i18n import later, tr
from core.value import Value

_FEW_A_DAY = 5
_ACTIONS = {
    "set": later("set the count {during} to {value}"),
    "set-new": later("set the new count {during} to {value}"),
    "exclude": later("leave out the report of {day}"),
    "trim": later("leave out the reports from {day} on"),
    "no-cases": later("count none after the last report, up to {day}"),
    "spread": later("share the change up to {day} evenly between the {periods} before it"),
    "backlog": later(
        "move {value} of the count {during} to the {periods} before it, in proportion to their counts"
    ),
    "rescale": later("scale down the totals before {day}, so that it has a rise of {value} and not a fall"),
    "smooth": later("even out the weekday pattern up to {day} with a seven-day mean"),
}
_SINCE = {
    "spread": later("share the change up to {day} evenly between the {periods} since {start}"),
    "backlog": later(
        "move {value} of the count {during} to the {periods} since {start}, in proportion to their counts"
    ),
}


class Edit(Value):
    """One change to one series.

    set       the total (or level) on `day` becomes `value`; a day with no entry is added
    set-new   the rise on `day` becomes `value`, and later totals move with it
    exclude   the entry on `day` is left out
    trim      the entries from `day` on are left out
    no-cases  each whole period after the last entry and up to `day` has a count of 0, in the places within too
    spread    the rise from `start` to `day` is shared evenly between the days
    backlog   `value` of the rise on `day` moves to the days since `start`, in proportion to their counts
    rescale   totals before `day` are scaled down, so that the total rises by `value` on `day`
    smooth    each rise up to `day` becomes the mean of the week around it

    The last four are repairs: they leave the total on `day`, and all later totals, as they were.
    """

    kind: Literal["set", "set-new", "exclude", "trim", "no-cases", "spread", "backlog", "rescale", "smooth"]
    region: str
    measure: str
    day: date
    value: float = 0.0
    start: date | None = None
    carry: bool = True  # whether a change to a province also changes its country's sum


def apply_edits(dataset: Dataset, edits: tuple[Edit, ...]) -> Dataset:
    """The data with the edits made in order. A change to a place carries into the sums above it."""
    if not edits:
        return dataset
    series = {(one.region, one.measure): one for one in dataset.series}
    notes = list(dataset.notes)
    for edit in edits:
        if edit.kind == "no-cases" and (whole := _whole_of(dataset, edit)):
            within = ((place.region, edit.measure) for place in descend(dataset.places, edit.region))
            current = [key for key in within if key in series and series[key].last >= whole.last]
            series |= {key: _with_no_cases(series[key], edit.day) for key in current}
            continue
        before = series.get((edit.region, edit.measure))
        after = None if before is None else edited(before, edit)
        if before is None or after is None:
            message = tr(
                "This change does not fit the data, and was not made: {change}", change=describe(edit)
            )
            notes.append(Note(code="edit-skipped", message=message, region=edit.region, measure=edit.measure))
            continue
        series[edit.region, edit.measure] = after
        above = dataset.parent(edit.region) if edit.carry and edit.kind not in ("exclude", "trim") else None
        while above and (whole := series.get((above, edit.measure))) is not None and not whole.rate:
            series[above, edit.measure], above = _carried(whole, before, after), dataset.parent(above)
    return replace(dataset, series=tuple(series.values()), notes=tuple(notes))


def _whole_of(dataset: Dataset, edit: Edit) -> Series | None:
    found = dataset.find(edit.region, edit.measure) if dataset.has_region(edit.region) else None
    return None if found is None or found.level else found


def _with_no_cases(series: Series, day: date) -> Series:
    ends = series.period.calendar(series.last, day)[1:]
    ends = ends[ends <= np.datetime64(day)]
    counts = np.append(series.counts, np.full(len(ends), series.counts[-1]))
    if not len(ends):
        return series
    since = series.no_cases_from or ends[0].item()
    return replace(series, dates=np.append(series.dates, ends), counts=counts, no_cases_from=since)


def no_cases_until(series: Series, day: date) -> Edit:
    """The user's word that nothing has come since a series' last report. Raises `UserError` if it cannot hold."""
    if series.level or series.stratum:
        raise UserError(
            tr("Only new counts of everyone in a place can be carried on with zeros. Choose its cases.")
        )
    if day > date.today():
        raise UserError(
            tr("Nobody can know yet that there will be no cases. Choose today or an earlier day.")
        )
    if series.period.shifted(series.last, 1) > day:
        raise UserError(
            tr(
                "The data already runs to {last}, and no later period has ended by then.",
                last=series.period.name(series.last),
            )
        )
    last = series.period.end(day) if series.period.end(day) == day else series.period.shifted(day, -1)
    return Edit(kind="no-cases", region=series.region, measure=series.measure, day=last)


def may_have_ended(series: Series, today: date) -> bool:
    """Whether a series stops at a few cases, within the past year, as a list does when its outbreak is over."""
    if (
        series.level
        or series.stratum
        or not series.counts_cases
        or not 0 < series.new[-1] <= _FEW_A_DAY * series.period.days
    ):
        return False
    return series.period.shifted(series.last, 2) <= today <= series.last + timedelta(365)


def _carried(whole: Series, before: Series, after: Series) -> Series:
    def held(part: Series) -> Floats:  # a sum takes each part's latest report
        return np.append(0.0, part.counts)[np.searchsorted(part.dates, whole.dates, side="right")]

    return replace(whole, counts=whole.counts + held(after) - held(before))


def edited(series: Series, edit: Edit) -> Series | None:
    """The series after one edit, or None if the edit does not fit it."""
    if edit.kind == "no-cases":
        return None
    day = np.datetime64(edit.day)
    dates, counts = series.dates, series.counts.copy()
    at = int(np.searchsorted(dates, day))
    present = at < len(dates) and dates[at] == day
    if edit.kind in ("set", "set-new"):
        previous = counts[at - 1] if at else 0.0
        total = edit.value + (previous if edit.kind == "set-new" else 0.0)
        if not present:  # later totals already hold this day's count, unless it was never reported
            if day in series.unreported and not series.level:
                counts[at:] += total - previous
            return replace(series, dates=np.insert(dates, at, day), counts=np.insert(counts, at, total))
        if edit.kind == "set-new":
            counts[at + 1 :] += total - counts[at]
        counts[at] = total
        return replace(series, counts=counts)
    if edit.kind in ("exclude", "trim"):
        keep = dates != day if edit.kind == "exclude" else dates < day
        if edit.kind == "exclude" and present and series.from_new:  # its count must not pass to the next
            counts[at:] -= series.new[at]
            series = replace(
                series, dates=dates[keep], counts=counts[keep], unreported=np.append(series.unreported, day)
            )
            return series if len(series) else None
        return replace(series, dates=dates[keep], counts=counts[keep]) if keep.any() else None
    first = int(np.searchsorted(dates, np.datetime64(edit.start))) if edit.start else 0
    if not present or first >= at:
        return None
    span = counts[first : at + 1]
    if edit.kind == "spread":
        span_days = dates[first : at + 1].astype(int)
        repaired = np.interp(span_days, span_days[[0, -1]], span[[0, -1]])
    elif edit.kind == "backlog":
        risen = span - (span[0] if edit.start else 0.0)
        if risen[-1] <= edit.value:
            return None
        repaired = span + risen * edit.value / (risen[-1] - edit.value)
    elif edit.kind == "rescale":
        repaired = _without_fall(span, span[-1] - edit.value)
    else:
        repaired = _smoothed(series.between(edit.start, edit.day))
    counts[first:at] = np.minimum(np.round(repaired[:-1]), np.inf if series.level else max(span[-1], 0))
    return replace(series, counts=counts)


def _without_fall(totals: Floats, before: float) -> Floats:
    """Cases that were struck off are taken from all earlier days, in proportion to their counts."""
    if totals[-2] <= max(totals[-1], 0):
        return totals
    return np.append(totals[:-1] * max(before, 0) / totals[-2], totals[-1])


def _smoothed(series: Series) -> Floats:
    """A seven-day mean of the totals, which is one of the rises too. The window narrows at the ends."""
    days = np.arange(series.dates[0], series.dates[-1] + np.timedelta64(1, "D"))
    sums = np.append(0.0, np.cumsum(series.at(days)))
    at = (series.dates - series.dates[0]).astype(int)
    reach = np.minimum(3, np.minimum(at, len(days) - 1 - at))
    return (sums[at + reach + 1] - sums[at - reach]) / (2 * reach + 1)


def action(edit: Edit, period: Period = DAY) -> str:
    """What an edit does, without its region and measure."""
    periods = {"day": tr("days"), "week": tr("weeks"), "month": tr("months")}[period.unit]
    messages = _ACTIONS | _SINCE if edit.start else _ACTIONS
    return tr(
        messages[edit.kind],
        day=period.name(edit.day),
        during=period.during(edit.day),
        value=words.number(edit.value),
        periods=periods,
        start=period.name(edit.start or edit.day),
    )


def describe(edit: Edit, series: Series | None = None) -> str:
    """One line for the list of changes in the report. `series` is the one that it changes, if that is there."""
    return tr(
        "{region}, {measure}: {action}.",
        region=words.region_name(edit.region),
        measure=series.noun if series else words.measure_name(edit.measure),
        action=action(edit, series.period if series else DAY),
    )
