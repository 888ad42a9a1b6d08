"""Scenarios beside no action: curves, a table, and the cost of delay."""

from core.analysis.assessment import Assessment, assess
from core.analysis.scenarios.engines import Engine
from core.analysis.scenarios.results import (
    SOON,
    Result,
    engine_for,
    no_action,
    result_of,
)
from core.errors import UserError
from core.progress import Progress, portion, silent
from core.project import Project
from core.sections.common import place
from core.sections.fit.answer import amount
from core.sections.plan.scenarios.chart import scenario_chart
from core.sections.plan.scenarios.delay import delay_blocks
from core.sections.plan.scenarios.notes import cautions, method
from core.sections.plan.scenarios.tables import (
    difference_table,
    difference_text,
    measure_table,
    outcome_table,
    peak_unit,
    range_table,
)
from core.sections.spec import Block, Section, Text
from core.text import words
from core.text.i18n import tr


def counted_share(project: Project) -> float:
    chosen = project.scenarios
    if chosen.real_population and not chosen.counted and not project.shares.suit(project.disease.needed()):
        raise UserError(
            tr(
                "A run on the real population needs the share of {disease} infections that are counted as "
                "cases. The usual 15% is COVID-19's: enter your own.",
                disease=project.disease.label,
            )
        )
    return chosen.counted or (project.shares.confirmed_low + project.shares.confirmed_high) / 2


def prepared(project: Project, progress: Progress = silent) -> tuple[Assessment, Engine]:
    """The fit with its verdict, and what runs scenarios on it."""
    assessment = assess(project.fit(portion(progress, 0, 0.4)), portion(progress, 0.4, 0.7))
    return assessment, engine_for(
        assessment.fit, assessment.deaths, project.scenarios, counted_share(project)
    )


def scenarios_section(project: Project, progress: Progress = silent) -> Section:
    assessment, engine = prepared(project, progress)
    chosen, results = project.scenarios.current, [no_action(engine)]
    for scenario in project.scenarios.all:
        progress(0.7 + 0.2 * len(results) / len(project.scenarios.all))
        results.append(result_of(engine, scenario))
    lead = tr("There is no scenario yet. Add one to see what a measure would change.")
    if chosen:
        lead = _headline(project, engine, results[0], result_of(engine, chosen))
    blocks: list[Block] = [Text(lead, "lead"), scenario_chart(project, engine, results)]
    blocks += [Text(text, "warning") for text in cautions(project, assessment.trust, engine)]
    blocks.append(outcome_table(engine, results))
    if chosen:
        blocks += [
            difference_table(engine, results[1:]),
            *delay_blocks(engine, chosen),
            measure_table(project.scenarios.all),
        ]
    if engine.draws:
        blocks.append(range_table(engine, results))
    return Section(tr("Scenarios"), (*blocks, Text(method(engine), "note")))


def _headline(project: Project, engine: Engine, base: Result, result: Result) -> str:
    seen, where, scenario = engine.seen, place(project), result.scenario.name
    what, unit = seen.noun, peak_unit(engine)
    if base.figures[seen.measure].open:
        with_it, without = (amount(one.figures["soon"])[0] for one in (result, base))
        return tr(
            "{where}, “{scenario}”: {with_it} {what} in the {soon} weeks after {end}, against {without} "
            "with no action. For the whole wave with no action, the data sets no upper limit.",
            where=where,
            scenario=scenario,
            with_it=with_it,
            what=what,
            soon=SOON // 7,
            end=words.day(seen.end),
            without=without,
        )
    peak, without = (amount(one.figures["peak"])[0] for one in (result, base))
    fewer = words.listed(
        [
            difference_text(-gain.value, seen.noun_of(name))
            for name, gain in result.fewer.items()
            if name in base.course.curves and gain.value and abs(gain.value) >= 1 and not gain.open
        ]
    )
    total = amount(result.figures[seen.measure])[0]
    return words.sentences(
        tr(
            "{where}, “{scenario}”: a peak of {peak} {unit}, as with no action.",
            where=where,
            scenario=scenario,
            peak=peak,
            unit=unit,
        )
        if peak == without
        else tr(
            "{where}, “{scenario}”: a peak of {peak} {unit}, against {without} with no action.",
            where=where,
            scenario=scenario,
            peak=peak,
            unit=unit,
            without=without,
        ),
        tr("In all there are {total} {what}.", total=total, what=what),
        tr("That is {fewer} than with no action.", fewer=fewer) if fewer else "",
    )
