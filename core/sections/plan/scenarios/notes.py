"""What a reader of the scenarios must know: their limits, and how they were run."""

from collections.abc import Iterator, Sequence

import numpy as np

from core.analysis.scenarios.engines import Compartments, Engine, Renewal
from core.analysis.scenarios.mortality import mortality_of
from core.analysis.scenarios.population import DRAWS, RealPopulation
from core.analysis.scenarios.results import no_action
from core.analysis.scenarios.settings import Scenario
from core.analysis.trust import VERDICTS, Trust
from core.project import Project
from core.text import words
from core.text.i18n import tr

SMALL_POOL = 0.25  # of the population
_AT_ODDS = 1.5  # the factor between a model's deaths and those that the reports suggest


def in_force(engine: Engine, scenario: Scenario) -> bool:
    """Whether a measure began early enough to show in the counts that were fitted."""
    return any(engine.seen.day_of(m.start) + engine.lag < engine.span for m in scenario.measures)


def cautions(project: Project, trust: Trust, engine: Engine) -> Iterator[str]:
    yield from case_cautions(project.scenarios.all, trust, engine)
    yield from _death_cautions(engine)


def case_cautions(scenarios: Sequence[Scenario], trust: Trust, engine: Engine) -> Iterator[str]:
    """What bears on the cases, and so on hospital demand too."""
    seen = engine.seen
    early = words.listed([words.quoted(one.name) for one in scenarios if in_force(engine, one)])
    if isinstance(engine, RealPopulation):
        yield (
            tr(
                "This run assumes that nothing but your measures and immunity ever slows the spread. People "
                "change their behaviour long before that, so read it as what is at stake, not as a forecast."
            )
        )
        if early:
            yield (
                tr(
                    "{early} began before the data ends. That is taken as fact and as part of today's growth, so "
                    "lifting it raises the growth.",
                    early=early,
                )
            )
        return
    if trust.reasons:
        yield words.sentences(
            tr("Trust in the fit behind this: {verdicts}.", verdicts=VERDICTS[trust.verdict]),
            trust.explanation[0],
        )
    if early and engine.fit.problem.space.free:
        yield (
            tr(
                "{early} starts before the data ends on {end}, so it shows what might have been. The fit "
                "already holds whatever was really done then: this cut comes on top of that.",
                early=early,
                end=words.day(seen.end),
            )
        )
    if not scenarios:
        return
    lifted = any(m.end for one in scenarios for m in one.measures)
    advice = (
        tr("Lifting a measure understates the rebound.")
        if lifted
        else tr("A measure may matter more than it seems.")
    )
    advice = words.sentences(advice, tr("Choose the real population to see what is at stake."))
    if not isinstance(engine, Compartments):
        yield words.sentences(
            tr("This model's wave ends by itself, though most people may still be susceptible."), advice
        )
    elif (pool := engine.fit.best["susceptible"].item()) < SMALL_POOL * (seen.population or np.inf):
        yield (
            words.sentences(
                tr(
                    "The model's pool of about {pool} people within reach is far below the population of "
                    "{population}.",
                    pool=words.about(pool),
                    population=words.about(seen.population),
                ),
                advice,
            )
            if seen.population
            else words.sentences(
                tr(
                    "The model's pool of about {pool} people within reach may be far below the population.",
                    pool=words.about(pool),
                ),
                advice,
            )
        )


def _percent(share: float) -> str:
    return words.typed_percent(share, 2)


def _death_cautions(engine: Engine) -> Iterator[str]:
    mortality, curves = mortality_of(engine.fit), engine.no_action.curves
    if isinstance(engine, RealPopulation):
        if mortality and "deaths" in curves:
            low, high = np.quantile(mortality.drawn(DRAWS), [0.025, 0.975])
            dead, cases = (curves[name][0, engine.span] for name in ("deaths", engine.seen.measure))
            yield (
                tr(
                    "Deaths assume that {share} of reported cases die (95% range {low} to {high}), read off "
                    "recent reports with a delay of about {delay:.0f} days. So far {dead} have died. While cases "
                    "grow fast, this share is often far too high.",
                    share=_percent(mortality.share),
                    low=_percent(low),
                    high=_percent(high),
                    delay=mortality.delay,
                    dead=_percent(dead / max(cases, 1)),
                )
            )
        elif "deaths" in engine.seen.tracks:
            yield tr("Deaths are left out: the reports so far cannot tell what share of cases die.")
    elif isinstance(engine, Compartments) and mortality and "deaths" in curves:
        dying, recovering = (engine.fit.best[name].item() for name in ("death_rate", "recovery_rate"))
        if (share := dying / max(dying + recovering, 1e-12)) > _AT_ODDS * mortality.share:
            yield (
                tr(
                    "In this model {share} of cases die in the end, but recent reports suggest {share2}. "
                    "Recoveries are often reported late, so its deaths may be far too high.",
                    share=_percent(share),
                    share2=_percent(mortality.share),
                )
            )
    elif isinstance(engine, Renewal) and mortality and engine.deaths:
        unbounded = any(no_action(engine).figures[name].open for name in curves)
        own = float(curves["deaths"][0, -1] - curves["deaths"][0, engine.span])
        due = mortality.share * float(engine.dying[0, engine.span + 1 :].sum())
        if not unbounded and max(own, due) > _AT_ODDS * min(own, due) + 10:
            yield words.sentences(
                tr(
                    "Deaths have a fit of their own, with about {own} still to come. If {share} of cases go on "
                    "dying, it is about {due}.",
                    own=words.about(own),
                    share=_percent(mortality.share),
                    due=words.about(due),
                ),
                tr("So the deaths, and those avoided, may be too low.")
                if own < due
                else tr("So the deaths, and those avoided, may be too high."),
            )


def method(engine: Engine) -> str:
    fit, disease = engine.fit, engine.seen.disease
    lag = tr("A measure shows in the counts {lag:.0f} days after it acts.", lag=engine.lag)
    if isinstance(engine, RealPopulation):
        how = words.sentences(
            tr(
                "From {end}, the spread goes on for two years among {number} people, from the reported "
                "growth of {growth_rate:+.1%} a day (R {r:.2f}) and a serial interval of {serial_mean:g} "
                "days ({disease}). {counted:.0%} of infections are taken to be counted, and earlier waves to "
                "give no immunity.",
                end=words.day(fit.seen.end),
                number=words.count(fit.seen.population or 0),
                growth_rate=engine.now.growth_rate,
                r=engine.r[0],
                serial_mean=disease.serial_mean,
                disease=disease.label,
                counted=engine.counted,
            ),
            lag,
        )
    elif isinstance(engine, Compartments):
        how = tr(
            "The {model} model is solved again with its infection rate cut, which shows in the counts at "
            "once.",
            model=fit.model.label,
        )
        if engine.lockdown:
            how = words.sentences(
                how, tr("No action keeps the model's own lockdown, and measures come on top of it.")
            )
        elif not engine.as_fitted:
            how = words.sentences(
                how, tr("The model's own lockdown is left out: the measures take its place.")
            )
    else:
        how = words.sentences(
            tr(
                "The {model} model has no transmission of its own. So each day's R is worked out from its "
                "curve and a serial interval of {serial_mean:g} days ({disease}), and the measures multiply "
                "that R. No action gives the fitted curve back, with whatever slowing it foresees.",
                model=fit.model.label,
                serial_mean=disease.serial_mean,
                disease=disease.label,
            ),
            lag,
        )
    ranges = "" if engine.draws else tr("This fit gives no ranges, so the figures look surer than they are.")
    return words.sentences(
        how,
        words.sentences(
            tr("How much a real measure cuts transmission is your assumption: try a weaker one too."), ranges
        ),
    )
