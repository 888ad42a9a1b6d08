"""Beds, intensive care and ventilators, set against the region's own capacity."""

from datetime import timedelta

import numpy as np

from core.analysis.hospital.matching import REPORTED
from core.analysis.hospital.plan import Plan
from core.analysis.hospital.settings import NOUNS, SHARES, UNITS
from core.errors import UserError
from core.progress import Progress, portion, silent
from core.project import Project
from core.sections.common import bands, event_rules, place
from core.sections.plan.hospital.checks import cautions, checks, lacking
from core.sections.plan.hospital.inputs import plan_of
from core.sections.plan.hospital.tables import (
    AT_RISK,
    between,
    care_table,
    chance_text,
    peak_table,
    period_table,
    risk_table,
    units_shown,
)
from core.sections.spec import Block, Chart, Layer, Line, Points, Rule, Section, Text
from core.text import words
from core.text.i18n import tr

_DAYS_SHOWN = 56


def capacity_warning(project: Project, progress: Progress = silent) -> str | None:
    """For a summary. None if the region has no capacity typed, or none is at risk."""
    if not project.hospital.capacity(project.region).typed:
        return None
    try:
        plan = plan_of(project, progress)
        return words.sentences(_warning(project, plan) or "", _unchecked(plan)) or None
    except UserError as error:
        return words.sentences(tr("Hospital capacity could not be checked."), str(error))


def hospital_section(project: Project, progress: Progress = silent) -> Section:
    plan = plan_of(project, portion(progress, 0, 0.7))
    progress(0.7)
    return plan_section(project, plan)


def plan_section(project: Project, plan: Plan) -> Section:
    if not (shown := units_shown(project, plan)):
        text = tr(
            "No demand for beds can be given for {disease} until you enter “{shares}”, or open "
            "admissions or occupancy with the cases. The share differs tenfold between diseases and "
            "places.",
            disease=project.disease.label,
            shares=SHARES["admitted"],
        )
        return Section(tr("Hospital demand"), (Text(text, "lead"),))
    blocks: list[Block] = [Text(_warning(project, plan) or _headline(project, plan), "lead")]
    if unchecked := _unchecked(plan):
        blocks.append(Text(unchecked, "warning"))
    blocks += [Text(text, "warning") for text in (*plan.cases.warnings, *cautions(project, plan))]
    units = dict.fromkeys(
        [*_at_risk(plan), *plan.capacity, *(["beds"] if plan.from_admissions else []), "icu", *UNITS]
    )
    first, *others = (_chart(project, plan, unit) for unit in units if unit in shown)
    blocks.insert(1, first)
    blocks += [*([risk_table(plan)] if plan.risks else []), peak_table(plan, shown), *others]
    blocks += [period_table(plan, shown), care_table(project, plan), *checks(project, plan)]
    note = tr(
        "{measure} after {date} come from {source}. Patients already admitted count, and leave as "
        "their stays end. Ventilated patients are part of intensive care, and that is part of the "
        "hospital beds. Ranges allow for doubt in the cases and the shares, and for chance. Reported "
        "occupancy cannot pass capacity, so shares fitted while hospitals were full understate the "
        "need.",
        measure=plan.cases.series.noun,
        date=words.day(plan.cases.as_of),
        source=plan.cases.source,
    )
    return Section(tr("Hospital demand"), (*blocks, Text(words.capital(note), "note")))


def _at_risk(plan: Plan) -> list[str]:
    """Those that are likely to run out come first, the soonest of them leading."""
    at_risk = [unit for unit, one in plan.risks.items() if one.chance >= AT_RISK]
    return sorted(at_risk, key=lambda unit: (plan.risks[unit].chance < 0.5, plan.risks[unit].first[1]))


def _opening(project: Project, plan: Plan) -> str:
    return tr(
        "{place} as of {period}, on {source}",
        place=place(project),
        period=plan.cases.series.period.name(plan.cases.as_of),
        source=plan.cases.source,
    )


def _unchecked(plan: Plan) -> str:
    if not (units := [unit for unit in plan.capacity if unit not in plan.risks]):
        return ""
    return tr(
        "No chance of running out of {names} is stated, as it would rest on placeholders. Enter "
        "{names2}, or open the reported occupancy too.",
        names=words.listed([NOUNS[unit] for unit in units], "or"),
        names2=lacking(plan, units),
    )


def _warning(project: Project, plan: Plan) -> str | None:
    if not (at_risk := _at_risk(plan)):
        return None
    worst, *others = at_risk
    one, capacity, beds = plan.risks[worst], words.count(plan.capacity[worst]), NOUNS[worst]
    last, chance = words.day(plan.demand.dates[-1], year=False), chance_text(one.chance)
    short, ends, rising = words.about(one.shortfall[1]), between(*one.shortfall[::2]), plan.rising(worst)
    if (plan.demand.occupancy[worst][:, 0] > plan.capacity[worst]).mean() > 1 - AT_RISK:
        risk = tr("demand is already above the capacity of {capacity} {beds}.", capacity=capacity, beds=beds)
        size = (
            tr(
                "The shortfall is about {short} (95% range {ends}) by {last}, with demand still rising.",
                short=short,
                ends=ends,
                last=last,
            )
            if rising
            else tr("The shortfall is about {short} (95% range {ends}) at its worst.", short=short, ends=ends)
        )
    else:
        when = plan.cases.series.period.name(one.first[1], year=False)
        risk = tr(
            "the chance of passing the capacity of {capacity} {beds} by {last} is {chance}.",
            capacity=capacity,
            beds=beds,
            last=last,
            chance=chance,
        )
        size = (
            tr(
                "If so, it is most likely around {when}, and the shortfall is about {short} (95% range "
                "{ends}) by {last}, with demand still rising.",
                when=when,
                short=short,
                ends=ends,
                last=last,
            )
            if rising
            else tr(
                "If so, it is most likely around {when}, and the shortfall is about {short} (95% range "
                "{ends}) at its worst.",
                when=when,
                short=short,
                ends=ends,
            )
        )
    also = words.listed(
        [words.bracketed(NOUNS[unit], chance_text(plan.risks[unit].chance)) for unit in others]
    )
    return words.sentences(
        words.labelled(_opening(project, plan), risk),
        size,
        tr("Also at risk: {also}.", also=also) if others else "",
    )


def _headline(project: Project, plan: Plan) -> str:
    units, occupancy = units_shown(project, plan), plan.demand.occupancy
    most = words.listed([f"{words.about(np.median(occupancy[u].max(axis=1)))} {tr(NOUNS[u])}" for u in units])
    said = [
        words.labelled(
            _opening(project, plan),
            tr(
                "up to {date}, the busiest day needs about {most}.",
                date=words.day(plan.demand.dates[-1]),
                most=most,
            ),
        )
    ]
    if plan.placeholders[units[0]]:
        said.append(tr("That rests on placeholder shares and stays."))
    if plan.rising("beds"):
        said.append(tr("Demand is still rising then."))
    if safe := words.listed([NOUNS[unit] for unit in plan.risks], "or"):
        said.append(tr("The chance of running out of {safe} by then is under 5%.", safe=safe))
    elif not plan.capacity:
        said.append(tr("Give a capacity to see the chance of passing it."))
    return " ".join(said)


def _chart(project: Project, plan: Plan, unit: str) -> Chart:
    dates, values, as_of = plan.demand.dates, plan.demand.occupancy[unit], plan.cases.as_of
    first, last = max(as_of - timedelta(_DAYS_SHOWN), plan.cases.series.first), dates[-1].item()
    layers: list[Layer] = [
        *bands(dates, values),
        Line(dates, np.median(values, axis=0), tr("Expected"), width=2.5),
    ]
    if unit in plan.matched.occupancy:
        label = (
            tr("Matched to the reports")
            if plan.matched.fitted and unit in plan.past.reported
            else tr("From past cases")
        )
        layers.append(Line(plan.past.dates, plan.matched.occupancy[unit], label, 2, dashed=True))
    series = project.related.get(REPORTED.get(unit, ""))
    if series and series.level:
        shown = series.between(first, last)
        known = shown.dates <= np.datetime64(as_of)
        layers.append(Points(shown.dates[known], shown.counts[known], tr("Reported"), size=4))
        if not known.all():
            layers.append(
                Points(shown.dates[~known], shown.counts[~known], tr("Reported later"), hollow=True, size=4)
            )
    if unit in plan.capacity:
        layers.append(
            Rule(
                plan.capacity[unit],
                tr("Capacity: {capacity}", capacity=words.count(plan.capacity[unit])),
                1,
                vertical=False,
            )
        )
    layers += event_rules(project)
    return Chart(
        tr("{what} in {place}", what=UNITS[unit], place=place(project)),
        tr("Patients"),
        tuple(layers),
        x_range=(first, last),
        period=plan.cases.series.period,
    )
