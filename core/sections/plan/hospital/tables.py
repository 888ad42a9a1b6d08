"""Hospital demand in tables: against capacity, at its peak, by week, and what it assumes."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from core.analysis.hospital.plan import Plan
from core.analysis.hospital.settings import DAYS, SHARES, UNITS
from core.analysis.hospital.stays import admission_days
from core.data.period import DAY
from core.project import Project
from core.sections.spec import Cell, Table, period_cell
from core.text import words
from core.text.i18n import later, tr

AT_RISK = 0.05
_ENTERING = {
    "beds": later("Admitted"),
    "icu": later("Into intensive care"),
    "ventilators": later("Put on a ventilator"),
}
_PRESENT = {
    "beds": later("In hospital"),
    "icu": later("In intensive care"),
    "ventilators": later("On a ventilator"),
}


def chance_text(chance: float) -> str:
    """To the nearest 5%, and never certain."""
    return (
        tr("under 5%")
        if chance < AT_RISK
        else tr("over 95%")
        if chance > 1 - AT_RISK
        else tr("about {value}", value=words.percent(round(20 * chance) / 20))
    )


def _rounded(value: float) -> int:
    """To the two digits that an estimate deserves."""
    return round(float(f"{value:.2g}")) if value >= 100 else round(value)


def between(low: float, high: float) -> str:
    return words.between(words.about(low), words.about(high))


def units_shown(project: Project, plan: Plan) -> list[str]:
    """The placeholder shares are COVID-19's, so for another disease no figure is given that rests on them."""
    return [
        unit for unit in UNITS if project.disease.is_covid or not set(plan.placeholders[unit]) & set(SHARES)
    ]


def risk_table(plan: Plan) -> Table:
    rows = []
    for unit, one in plan.risks.items():
        details: tuple[Cell, ...] = (None,) * 4
        if one.chance >= AT_RISK:
            earliest, likely, latest = one.first
            days = words.bracketed(words.count(one.days[1]), between(*one.days[::2]))
            details = (
                likely,
                DAY.between(earliest, latest),
                tr("{days}, not yet ended", days=days) if one.unfinished else days,
                f"{words.about(one.shortfall[1])} ({between(*one.shortfall[::2])})",
            )
        rows.append((UNITS[unit], plan.capacity[unit], chance_text(one.chance), *details))
    columns = (
        "",
        tr("Capacity"),
        tr("Chance of passing it"),
        tr("If so, from"),
        tr("95% range"),
        tr("Days over (95% range)"),
        tr("Largest shortfall (95% range)"),
    )
    return Table(
        tr("Against capacity, up to {date}", date=words.day(plan.demand.dates[-1])), columns, tuple(rows)
    )


def peak_table(plan: Plan, units: Sequence[str]) -> Table:
    rows = []
    for unit in units:
        values = plan.demand.occupancy[unit]
        low, middle, high = np.quantile(values.max(axis=1), [0.025, 0.5, 0.975])
        when = (
            tr("still rising")
            if plan.rising(unit)
            else period_cell(plan.cases.series.period, plan.demand.dates[np.median(values, axis=0).argmax()])
        )
        now = float(np.median(values[:, 0]))
        reported = plan.past.latest(unit) == len(plan.past.dates) - 1 and plan.cases.what_if is None
        rows.append(
            (
                UNITS[unit],
                round(now) if reported else _rounded(now),
                _rounded(middle),
                between(low, high),
                when,
            )
        )
    today = tr("On {date}", date=words.day(plan.cases.as_of, year=False))
    return Table(
        tr("Patients at once"),
        ("", today, tr("Most at once"), tr("95% range"), tr("Busiest around")),
        tuple(rows),
    )


def period_table(plan: Plan, units: Sequence[str]) -> Table:
    """By month for monthly data, and otherwise by week."""
    needed, period, rows = plan.demand, plan.cases.series.period, list[tuple[Cell, ...]]()
    if period.daily:
        period = period.weeks_to(plan.cases.as_of)
    ends = np.flatnonzero(period.ends(needed.dates) == needed.dates)
    for before, end in pairwise(ends):
        admitted = (np.median(needed.admissions[unit][:, before + 1 : end + 1].sum(axis=1)) for unit in units)
        present = (np.median(needed.occupancy[unit][:, end]) for unit in units)
        when = period_cell(plan.cases.series.period, needed.dates[end])
        rows.append((when, *(_rounded(float(value)) for value in (*admitted, *present))))
    columns = (*(_ENTERING[unit] for unit in units), *(_PRESENT[unit] for unit in units))
    if period.unit == "month":
        return Table(
            tr("Month by month: new patients, and those there at its end"),
            (tr("Month"), *columns),
            tuple(rows),
        )
    return Table(
        tr("Week by week: new patients, and those there at its end"),
        (tr("Week ending"), *columns),
        tuple(rows),
    )


def care_table(project: Project, plan: Plan) -> Table:
    care, typed, rows = plan.matched.care, project.hospital.typed, []
    on_wards = "icu" not in units_shown(project, plan) and "intensive" not in typed
    for name, label in (SHARES | DAYS).items():
        if on_wards and name not in ("admitted", "admission_days", "ward_days"):
            continue
        value = admission_days(care, project.disease) if name == "admission_days" else getattr(care, name)
        origin = tr("your figure") if name in typed else tr("assumed")
        if (
            plan.from_admissions
            and name in ("admitted", "admission_days")
            and name not in plan.matched.fitted
        ):
            continue
        origin = tr("fitted to reported occupancy") if name in plan.matched.fitted else origin
        rows.append(
            (
                label,
                words.typed_percent(round(value, 3))
                if name in SHARES
                else tr("{value:g} days on average", value=value),
                origin,
            )
        )
    return Table(tr("Shares and stays"), (tr("Figure"), tr("Value"), tr("Source")), tuple(rows))
