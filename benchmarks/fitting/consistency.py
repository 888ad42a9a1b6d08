"""Sweeps every model over real waves at many dates. It counts quoted figures that contradict the counts or each other,
figures that were withheld, and how often each verdict's ranges held the truth.

python -m benchmarks.fitting.consistency [SHARE OF THE FULL SWEEP]

The waves are those that `fit_errors` held out. The rules are worked out here from the counts, with none of the code
that enforces them.
"""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from benchmarks.fitting.fit_errors import fitted, truths
from benchmarks.fitting.real_waves import Case, cases
from core.analysis.assessment import Assessment, assess
from core.analysis.reproduction import reproduction
from core.analysis.scenarios.settings import Intervention, Scenario, Scenarios
from core.analysis.timeline import timeline
from core.errors import UserError
from core.fitting.figures import Quantity
from core.fitting.intervals import REPLICATES
from core.project import Project, start_project
from core.sections.fit.curve import fit_chart
from core.sections.fit.details import details_section
from core.sections.plan.hospital.section import hospital_section
from core.sections.plan.scenarios.section import scenarios_section
from core.sections.situation.reproduction import reproduction_section
from core.sections.spec import Band, Line, Section, Table, Text

FITS = {
    "richards": 600,
    "logistic": 300,
    "lag-map": 200,
    "sird": 120,
    "seit": 80,
    "growth-decay": 80,
    "sird-lockdown": 60,
    "tangent": 60,
}
_PUBLISHED = 5  # one fit in so many is also made by the paper's method
_ORDER = ("Outbreak", "First change of trend", "Peak", "Half the peak", "End of the wave")


def violations(assessment: Assessment, project: Project) -> Iterator[str]:
    fit, outcome = assessment.fit, assessment.outcome
    seen, default = fit.seen, fit.model.method == "counts"
    for name, one in {"peak": outcome.peak, "day": outcome.peak_day, **outcome.totals}.items():
        known = [x for x in (one.low, None if one.open else one.value, one.high) if x is not None]
        if known != sorted(known):
            yield f"{name} outside its range"
    total, deaths = outcome.totals[seen.measure], outcome.totals.get("deaths")
    dead = ((deaths.low if deaths.open else deaths.value) or 0) if deaths else 0
    if not total.open and total.value is not None and dead > 1.001 * total.value:
        yield "more deaths than cases"
    if "r0_low" in outcome.figures and outcome.figures["r0_low"][1].value < 1:
        yield "R0 under 1 for a curve that grew"
    if fit.model.name == "growth-decay":
        line = timeline(fit)
        for moments in (line.data, line.model):
            if (days := [moments[stage].day for stage in _ORDER if stage in moments]) != sorted(days):
                yield "stages out of order"
    if default:
        yield from _against_counts(assessment)
        chart = fit_chart(project, fit).layers
        bands, lines = (
            [b for b in chart if isinstance(b, Band)],
            [one for one in chart if isinstance(one, Line)],
        )
        if (
            bands
            and ((lines[0].y < bands[1].low - 1e-6) | (lines[0].y > bands[1].high * 1.0001 + 1e-6)).any()
        ):
            yield "line outside its 50% band"


def _against_counts(assessment: Assessment) -> Iterator[str]:
    fit, outcome = assessment.fit, assessment.outcome
    seen = fit.seen
    for name in outcome.totals.keys() & seen.tracks.keys():
        one, counted = outcome.totals[name], seen.tracks[name].y[-1]
        if any(x is not None and x < counted - 0.5 for x in (one.value, one.low)):
            yield "total below the count"
        if one.high is not None and one.high - (one.low or 0) < 1:
            yield "range of no width"
    if fit.squares[2] < 0 and assessment.trust.verdict != "too early to tell":
        yield "trusted with a negative R²"
    if outcome.level or "peak" in outcome.withheld:
        return
    # A rate that was kept up: the highest median of three weeks or months in a row, which no single dump makes.
    step = max(7, round(seen.period.days))
    edges = np.arange(seen.span, -1, -step)[::-1]
    rates = np.diff(np.interp(edges, seen.main.t, np.minimum.accumulate(seen.main.y[::-1])[::-1])) / step
    if len(rates) < 4:
        return
    kept = np.median(np.lib.stride_tricks.sliding_window_view(rates, 3), axis=1)
    peak, chance = outcome.period_peak, 3 * np.sqrt(kept.max() / step)
    quoted = peak.low if peak.open or peak.value is None else peak.value
    if outcome.peaked_before:
        if kept.max() > 2 * rates[:2].max() + chance:
            yield "only falls, but the counts rose"
    elif quoted is not None and quoted / seen.period.days < 0.7 * kept.max() - chance:
        yield "peak below the reports"
    heard = np.trim_zeros(rates, "b")  # reports that stop at full flow show no fall
    if outcome.peak_day.open and heard[-2:].max(initial=0) < 0.4 * kept.max() - chance:
        yield "peak cannot be told, but was seen"


def _unsound(section: Section) -> bool:
    cells = [c for block in section.blocks if isinstance(block, Table) for row in block.rows for c in row]
    texts = [block.text for block in section.blocks if isinstance(block, Text)] + [
        str(cell) for cell in cells
    ]
    return any(word in ("nan", "inf", "-inf") for text in texts for word in text.replace("%", " ").split())


def analyses(project: Project) -> Iterator[str]:
    """Each analysis gives figures that are numbers, or a reason."""
    measure = Intervention(start=project.settings.end, cut=0.3)
    project = project.but(scenarios=Scenarios(all=(Scenario(name="Cut", measures=(measure,)),)))
    for build in (details_section, scenarios_section, hospital_section, reproduction_section):
        try:
            if _unsound(build(project)):
                yield f"not a number in {build.__name__}"
        except UserError:
            continue
    try:
        found = reproduction(project.series.between(end=project.settings.end), project.disease)
    except UserError:
        return
    if ((found.mean < found.wide_low) | (found.mean > found.wide_high))[found.sound].any():
        yield "R outside its range"


def examined(
    case: Case, model: str, method: str, everything: bool = False
) -> tuple[Assessment, list[str]] | None:
    if (fit := fitted(case, model, REPLICATES, method)) is None:
        return None
    project = start_project(case.dataset, case.region, settings=fit.problem.settings, disease=case.disease)
    project, assessment = project.but(estimate=fit.estimate), assess(fit)
    return assessment, [*violations(assessment, project), *(analyses(project) if everything else ())]


def _held(quantity: Quantity, truth: float, slack: float) -> bool:
    low, high = (
        -np.inf if quantity.low is None else quantity.low,
        np.inf if quantity.high is None else quantity.high,
    )
    return low - slack <= truth <= high + slack


def sweep(share: float) -> None:
    tally, held = Counter(), defaultdict(list)
    for seed, (model, count) in enumerate(FITS.items()):
        for at, case in enumerate(cases(True, round(share * count), seed)):
            for method in ("counts", "published")[: 1 if at % _PUBLISHED else 2]:
                if (result := examined(case, model, method, everything=at % 4 == 0)) is None:
                    tally["refused"] += 1
                    continue
                (assessment, broken), outcome = result, result[0].outcome
                tally.update(fits=1, violations=len(broken), withheld=len(outcome.withheld))
                tally["peaks quoted as reported"] += outcome.peak_as_reported
                for rule in broken:
                    print(f"{rule}: {model}, {method}, {case}", flush=True)
                truth = (
                    truths(case, assessment.fit, outcome) if assessment.fit.model.method == "counts" else {}
                )
                quoted = {
                    "total": outcome.totals[assessment.fit.seen.measure],
                    "height": outcome.peak,
                    "day": outcome.peak_day,
                }
                for name in truth.keys() & quoted.keys():
                    one, verdict = quoted[name], assessment.trust.verdict
                    row = (
                        _held(one, truth[name], 0.5),
                        (one.high or np.inf) / max(one.low or 0, 1e-9),
                        abs((one.value or np.inf) / max(truth[name], 1) - 1),
                    )
                    for key in ((model, "all"), ("all", verdict), (model, verdict)):
                        held[*key, name].append(row)
    print(dict(tally))
    print("model, verdict: fits; share held for total, height, day; the total's median high/low and error")
    for model, verdict in sorted({key[:2] for key in held}):
        shares = ", ".join(
            f"{np.mean([row[0] for row in held[model, verdict, name]] or [np.nan]):.0%}"
            for name in ("total", "height", "day")
        )
        _, width, error = np.median(held[model, verdict, "total"], axis=0)
        print(f"{model}, {verdict}: {len(held[model, verdict, 'total'])}; {shares}; {width:.2f}, {error:.1%}")


if __name__ == "__main__":
    sweep(float(sys.argv[1]) if sys.argv[1:] else 1.0)
