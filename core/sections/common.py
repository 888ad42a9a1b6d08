"""Pieces that many charts share."""

import re

import numpy as np

from core.data.events import events_in
from core.data.period import DAY, Period, add_days
from core.data.series import Dates, Floats, Series
from core.project import Project
from core.sections.spec import GREY, Band, Rule
from core.text import words
from core.text.i18n import tr


def event_rules(project: Project) -> tuple[Rule, ...]:
    """The user's events in the current region, for any chart with a date axis."""
    return tuple(Rule(event.when, event.label, GREY) for event in events_in(project.events, project.region))


def place(project: Project) -> str:
    """The region's name, marked where the data is simulated."""
    unmarked = project.data.simulated and "simulated" not in project.region.lower()
    return (
        tr("{region} (simulated)", region=words.region_name(project.region))
        if unmarked
        else words.region_name(project.region)
    )


def per_period(series: Series) -> tuple[Dates, Floats]:
    """The new count of each period that was reported, or its level or rate.

    Among daily reports, one that covers several days is their mean, drawn in their middle.
    """
    if series.level or not series.period.daily or len(series.unreported):
        dates, values = series.reports
        return dates[np.isfinite(values)], values[np.isfinite(values)]
    days = np.diff(series.dates).astype(int)
    return add_days(series.dates[1:], -((days - 1) // 2)), np.diff(series.counts) / days


def new_label(noun: str, period: Period = DAY) -> str:
    return tr("New {measure} per {unit}", measure=noun, unit=period.noun)


def value_label(series: Series) -> str:
    """What the values of `per_period` are, for an axis or a column."""
    if not series.level:
        return new_label(series.noun, series.period)
    name = words.capital(series.noun)
    return name if series.unit in name else words.bracketed(name, _unit_name(series.unit))


def _unit_name(unit: str) -> str:
    if (per := re.fullmatch(r"per (\d[\d,]{0,20})( consultations)?", unit)) is None:
        return unit
    number = words.count(int(per[1].replace(",", "")))
    return tr("per {number} consultations", number=number) if per[2] else tr("per {number}", number=number)


def value_text(series: Series, value: float, exact: bool = False) -> str:
    """A count or rate of a series: an estimate to two digits or, if `exact`, a report as it stands."""
    if series.rate:
        return words.decimal(value, 4 if exact else 2) + (words.percent(0)[1:] if series.unit == "%" else "")
    return words.count(value) if exact else words.about(value)


def bands(
    x: Dates, draws: Floats, colour: int = 0, labelled: bool = True, best: Floats | None = None
) -> tuple[Band, Band]:
    """The 95% and 50% ranges of curves, shape (members, times), widened where need be to hold the `best` one."""
    outer_low, low, high, outer_high = np.quantile(
        draws, [0.025, 0.25, 0.75, 0.975], axis=0, method="weibull"
    )
    if best is not None:
        outer_low, low = np.minimum(outer_low, best), np.minimum(low, best)
        outer_high, high = np.maximum(outer_high, best), np.maximum(high, best)
    return (
        Band(x, outer_low, outer_high, tr("95% range") if labelled else "", colour, 0.14),
        Band(x, low, high, tr("50% range") if labelled else "", colour, 0.26),
    )
