"""How far to believe the hospital demand: cautions, the match, its own record and a cross-check."""

from collections.abc import Iterable
from datetime import timedelta

import numpy as np

from core.analysis.hospital.plan import Plan
from core.analysis.hospital.record import AHEAD, record
from core.analysis.hospital.settings import DAYS, NOUNS, SHARES
from core.data.period import DAY
from core.models.delays import convolve
from core.models.observations import ASSUMED_DAYS_ILL
from core.project import Project
from core.sections.plan.hospital.tables import between, units_shown
from core.sections.spec import Block, Text
from core.text import words
from core.text.i18n import tr

POOR_MATCH = 0.25
_WEEKS_SCORED = 8


def lacking(plan: Plan, units: Iterable[str]) -> str:
    """The labels of the placeholders that some units rest on."""
    names = dict.fromkeys(name for unit in units for name in plan.placeholders[unit])
    return words.listed([words.quoted((SHARES | DAYS)[name]) for name in names])


def cautions(project: Project, plan: Plan) -> list[str]:
    matched, care, found = plan.matched, project.hospital.care, []
    if guessed := lacking(plan, units_shown(project, plan)):
        found.append(
            tr(
                "These figures are placeholders, neither yours nor fitted to any occupancy: {guessed}. They "
                "differ tenfold between diseases, places and years: type your own.",
                guessed=guessed,
            )
        )
    if project.hospital.typed & set(SHARES) & set(matched.fitted):
        found.append(tr("Fitted shares take the place of yours. To keep yours, choose “Use my figures”."))
    if poor := [NOUNS[unit] for unit, miss in matched.misses.items() if miss > POOR_MATCH]:
        found.append(
            tr(
                "These shares and stays match the reported {names} poorly. Check them.",
                names=words.listed(poor),
            )
        )
    if matched.capped and not plan.from_admissions:
        found.append(
            tr("There are more patients than the reported cases can explain, so many cases go uncounted.")
        )
    if care.ventilator_days > matched.care.icu_days:
        found.append(
            tr(
                "The time on a ventilator is longer than the stay in intensive care, so it is cut to that stay."
            )
        )
    return found


def checks(project: Project, plan: Plan) -> list[Block]:
    blocks = [*_match(plan), *_record(project, plan)]
    if project.disease.is_covid and not plan.from_admissions:  # the rule is from a study of COVID-19
        blocks.append(_share_of_peak(project, plan))
    return blocks


def _match(plan: Plan) -> list[Block]:
    blocks = list[Block]()
    if misses := [
        tr("{share:.0%} for {where}", share=miss, where=NOUNS[unit])
        for unit, miss in plan.matched.misses.items()
    ]:
        blocks.append(
            Text(
                tr(
                    "Over the last two weeks of reports, the dashed line is off by {names}.",
                    names=words.listed(misses),
                )
            )
        )
        if plan.matched.fitted:
            blocks.append(Text(tr("The shares are fitted to the latest days, so it may miss earlier ones.")))
    drifting = [
        tr("{share:+.0%} for {where}", share=np.expm1(7 * drift), where=where)
        for where, drift in zip((tr("wards"), tr("intensive care")), plan.matched.drifts, strict=True)
        if abs(drift) >= 0.005
    ]
    if drifting:
        text = tr("In the last week, patients per case changed by {names}.", names=words.listed(drifting))
        blocks.append(
            Text(words.sentences(text, tr("That drift is carried forward, and fades within three weeks.")))
        )
    return blocks


def _record(project: Project, plan: Plan) -> list[Block]:
    """How the same method fared here on earlier dates."""
    chosen = project.hospital
    if not plan.past.reported or chosen.source != "forecast" or not plan.cases.series.counts_cases:
        return []
    unit = "icu" if "icu" in plan.past.reported else "beds"
    dates = [plan.cases.as_of - timedelta(AHEAD + 7 * week) for week in range(_WEEKS_SCORED)]
    past = record(project.dataset, plan.cases.series, unit, dates, chosen.care, project.disease, chosen.match)
    if past is None:
        return []
    text = tr(
        "Replayed on {forecasts} of the earlier dates, this method's two-week forecast of {nouns} "
        "was off by {error} on average. Assuming no change was off by {flat_error}.",
        forecasts=past.forecasts,
        nouns=NOUNS[unit],
        error=words.about(past.error),
        flat_error=words.about(past.flat_error),
    )
    return [Text(text, "warning" if past.error > past.flat_error else "body")]


def _share_of_peak(project: Project, plan: Plan) -> Text:
    if (peak := plan.cases.ill_peak) is not None:
        ill_at_once = tr(
            "Cross-check by a simple rule: about {peak} people are ill at once at the model's peak.",
            peak=words.about(peak),
        )
    else:
        cases = np.append(
            plan.past.cases * (1 if plan.cases.what_if is None else plan.cases.what_if),
            np.median(plan.cases.future, axis=0),
        )
        ill = convolve(cases, np.exp(-np.arange(len(cases)) / ASSUMED_DAYS_ILL))
        peak = float(ill[len(plan.past.cases) - 1 :].max())
        ill_at_once = tr(
            "Cross-check by a simple rule: about {peak} people are ill at once on the worst day ahead, "
            "if illness lasts {span}.",
            peak=words.about(peak),
            span=DAY.span(ASSUMED_DAYS_ILL),
        )
    low, high = sorted((project.shares.ventilated_low, project.shares.ventilated_high))
    ours = np.median(plan.demand.occupancy["ventilators"].max(axis=1))
    text = tr(
        "If {low:g} to {high:g}% of them need a ventilator, that is {range}, against about {ours} above.",
        low=100 * low,
        high=100 * high,
        range=between(low * peak, high * peak),
        ours=words.about(ours),
    )
    return Text(words.sentences(ill_at_once, text))
