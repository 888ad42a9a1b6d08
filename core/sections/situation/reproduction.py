"""The reproduction number over time, with the growth rate and doubling time that follow from it."""

from datetime import date, timedelta
from functools import lru_cache

import numpy as np

from core.analysis.nowcast.late import Late, late_for
from core.analysis.reproduction import (
    Current,
    Reproduction,
    current,
    doubling_days,
    latest,
    reproduction,
    why_no_r,
)
from core.data.indicators import MEASURES
from core.data.period import Period, add_days
from core.data.series import Floats, Series
from core.errors import UserError
from core.progress import Progress, silent
from core.project import Project
from core.sections.common import event_rules, place
from core.sections.disease import disease_table
from core.sections.situation.growth import growth_section
from core.sections.situation.surveillance.late import late_blocks
from core.sections.spec import (
    GREY,
    Band,
    Block,
    Cell,
    Chart,
    Layer,
    Line,
    Rule,
    Section,
    Table,
    Text,
    period_cell,
)
from core.text import words
from core.text.i18n import tr

_WEEKS_LISTED = 8
_late = lru_cache(maxsize=4)(late_for)


def late_for_r(project: Project, day: date | None = None) -> Late:
    """For the measure in view or, if that is a level, the region's cases, up to a day or the end of the fit."""
    series = project.series
    if series.level:
        series = project.related.get("cases", series)
    day = day or project.settings.end
    day = max(day, series.first) if day and day < series.last else None
    return _late(project.dataset, project.region, series.measure, day, project.late)


def counts_for_r(project: Project) -> Series:
    """Those counts, without an incomplete last period or with the late reports that are expected."""
    return late_for_r(project).settled


def current_r(project: Project, day: date | None = None) -> Current:
    """The latest R, allowing for late reports. Raises `UserError` where the data does not support one."""
    late = late_for_r(project, day)
    return current(late.settled, project.disease, late)


def reproduction_section(project: Project, progress: Progress = silent) -> Section:
    late = late_for_r(project)
    series, disease = late.settled, project.disease
    if why := why_no_r(series, disease):
        return growth_section(project, late, why)
    found = reproduction(series, disease, late=late)
    progress(0.5)
    where = place(project)
    if series.indicator != "cases" or series.measure not in MEASURES:
        where = tr("{where}, going by {measure}", where=where, measure=series.noun)
    try:
        blocks: list[Block] = [
            Text(words.labelled(where, _summary(latest(found, series), series.period)), "lead")
        ]
    except UserError as error:
        blocks = [Text(str(error), "warning")]
    blocks += late_blocks(late)
    if series.measure != project.series.measure:
        blocks.append(
            Text(
                tr(
                    "R comes from new counts, so this page uses {measure}.",
                    measure=series.noun,
                ),
                "note",
            )
        )
    if found.sound.any():
        blocks += [*_charts(project, found, series.period), _table(found, series.period)]
    blocks.append(disease_table(disease, ("serial_mean", "serial_sd")))
    deaths = series.indicator == "deaths"
    behind = round(disease.incubation_days + (disease.onset_to_death_mean if deaths else 0) + 3)
    small_print = tr(
        "R is the number of people that each case infects. Above 1 the outbreak grows. It is "
        "estimated from seven days of {measure} at a time (Cori and others, 2013), so it describes "
        "infections at least {behind} days earlier. It depends on the serial interval, the time from "
        "one case to the next; a change in testing also moves it. Days with too few cases are left "
        "blank.",
        measure=series.noun,
        behind=behind,
    )
    blocks.append(Text(words.sentences(small_print, *found.notes), "note"))
    return Section(tr("Reproduction number"), tuple(blocks))


def _summary(now: Current, period: Period) -> str:
    """The latest estimate in two sentences."""
    r, when = now.value, period.name(now.when)
    text = (
        tr(
            "R was about {r:.2f} in the week to {when} (95% range {low:.2f} to {high:.2f}).",
            r=r,
            when=when,
            low=now.low,
            high=now.high,
        )
        if period.daily
        else tr(
            "R was about {r:.2f} in {when} (95% range {low:.2f} to {high:.2f}).",
            r=r,
            when=when,
            low=now.low,
            high=now.high,
        )
    )
    if now.direction == "unclear":
        return words.sentences(text, tr("It is not clear whether the outbreak is growing or shrinking."))
    change = abs(np.expm1(now.growth_rate * period.days))
    speed = pace(now.growth_rate)
    if now.direction == "growing":
        return words.sentences(
            text,
            tr(
                "The outbreak is growing by {change:.1%} a {unit}, {speed}.",
                change=change,
                unit=period.noun,
                speed=speed,
            ),
        )
    return words.sentences(
        text,
        tr(
            "The outbreak is shrinking by {change:.1%} a {unit}, {speed}.",
            change=change,
            unit=period.noun,
            speed=speed,
        ),
    )


def pace(rate: float) -> str:
    days = abs(doubling_days(rate))
    if days > 100:
        return tr("hardly changing")
    every = words.formatted(days, ".1f" if days < 5 else ".0f")
    return (
        tr("doubling every {every} days", every=every)
        if rate > 0
        else tr("halving every {every} days", every=every)
    )


def _charts(project: Project, found: Reproduction, period: Period) -> tuple[Chart, Chart]:
    first, last = np.flatnonzero(found.sound)[[0, -1]]
    x = found.dates[first : last + 1]

    def shown(values: Floats) -> Floats:
        return np.where(found.sound, values, np.nan)[first : last + 1]

    def percent(values: Floats) -> Floats:
        return shown(100 * np.expm1(found.growth(values) * period.days))

    recent = (max(x[0].item(), x[-1].item() - timedelta(182)), x[-1].item() + timedelta(1))
    number: tuple[Layer, ...] = (
        Band(x, shown(found.wide_low), shown(found.wide_high), tr("95% range"), 0, 0.14),
        Band(
            x, shown(found.low), shown(found.high), tr("95% range if reports were perfectly regular"), 0, 0.26
        ),
        Line(x, shown(found.mean), "R"),
        Rule(1.0, "", GREY, vertical=False),
        *event_rules(project),
    )
    growth: tuple[Layer, ...] = (
        Band(x, percent(found.wide_low), percent(found.wide_high), tr("95% range"), 2, 0.14),
        Line(x, percent(found.mean), tr("Growth"), 2),
        Rule(0.0, "", GREY, vertical=False),
        *event_rules(project),
    )
    return (
        Chart(
            tr("Reproduction number in {place}", place=place(project)),
            tr("People infected per case (R)"),
            number,
            log_y=True,
            period=period,
        ),
        Chart(
            tr("Growth rate in recent months"),
            tr("Change per {unit} (%)", unit=period.noun),
            growth,
            x_range=recent,
            period=period,
        ),
    )


def _table(found: Reproduction, period: Period) -> Table:
    rates, due = found.growth(found.mean), found.dates[-1]
    rows: list[tuple[Cell, ...]] = []
    for index in np.flatnonzero(found.sound)[::-1]:
        if found.dates[index] <= due and len(rows) < _WEEKS_LISTED:
            figures = (
                words.formatted(values[index], ".2f")
                for values in (found.mean, found.wide_low, found.wide_high)
            )
            change = words.formatted(np.expm1(rates[index] * period.days), "+.1%")
            rows.append(
                (period_cell(period, found.dates[index]), *figures, change, words.capital(pace(rates[index])))
            )
            due = add_days(found.dates[index], -7)
    return Table(
        tr("The latest weeks"),
        (
            tr("Week ending"),
            "R",
            tr("95% from"),
            tr("95% to"),
            tr("Growth per {unit}", unit=period.noun),
            tr("Pace"),
        ),
        tuple(rows),
    )
