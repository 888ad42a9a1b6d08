"""`epipeak fit`."""

import json
from typing import Annotated, Any

import numpy as np
import typer

from core.analysis.assessment import Assessment, assess
from core.analysis.shares import mortality, ventilators
from core.cli.fitting import FitFlags, takes_fit_flags
from core.cli.inputs import Inputs, reads_data
from core.cli.options import Json, Measure, Region
from core.cli.output import print_section, section_json, warn
from core.fitting.figures import Quantity
from core.fitting.outcome import outcome_of
from core.fitting.result import Fit
from core.project import Project
from core.sections.common import place
from core.sections.fit.details import details_section, spikes_section
from core.sections.fit.stability import stability_section
from core.sections.fit.summary import answer_blocks
from core.sections.spec import Section


@reads_data
@takes_fit_flags
def fit(
    inputs: Inputs,
    fitting: FitFlags,
    region: Region = None,
    measure: Measure = None,
    cutoffs: Annotated[
        bool, typer.Option("--cutoffs", help="Also redo the fit at every cut-off date.")
    ] = False,
    spikes: Annotated[bool, typer.Option("--spikes", help="Also list the days far above the curve.")] = False,
    as_json: Json = False,
) -> None:
    """Fit a model to one wave: peak, totals, parameters, and how far to trust them."""
    project = fitting.apply(inputs.start(region), spikes).fitted()
    assessment = assess(project.fit())
    sections = [details_section(project)]
    sections += [
        build(project) for build, wanted in ((stability_section, cutoffs), (spikes_section, spikes)) if wanted
    ]
    if not as_json:
        for section in (Section(place(project), tuple(answer_blocks(assessment))), *sections):
            print_section(section)
        print(f"Trust: {assessment.trust.verdict}.")
        return
    result = fit_json(project, assessment)
    result["tables"] = [t for section in sections for t in section_json(section)["tables"]]
    for warning in result["warnings"]:
        warn(warning["message"])
    print(json.dumps(result, indent=2, default=str, allow_nan=False, ensure_ascii=False))


def fit_json(project: Project, assessment: Assessment) -> dict[str, Any]:
    """The documented fields of `fit --json`."""
    fitted, trust = assessment.fit, assessment.trust
    seen, outcome, (sse, rmse, r2) = fitted.seen, outcome_of(fitted), fitted.squares
    totals = assessment.outcome.totals
    day = outcome.peak_day
    when, earliest, latest = (None if t is None else seen.date_of(t) for t in (day.value, day.low, day.high))
    warnings = dict.fromkeys(
        [r[:2] for r in trust.reasons] + [(c.code, c.message) for c in fitted.estimate.cautions]
    )
    return {
        "model": fitted.model.name,
        "method": fitted.model.method,
        "region": seen.region,
        "measure": seen.measure,
        "simulated": project.data.simulated,
        "window": {"from": seen.start, "to": seen.end, "taken_off": dict(seen.baseline)},
        "seed": fitted.problem.settings.seed,
        "runs": fitted.problem.settings.runs,
        "sse": sse,
        "rmse": rmse,
        "r2": r2,
        "seconds": fitted.estimate.seconds,
        "parameters": {q.name: _parameter(fitted, q.name) for q in fitted.problem.parameters},
        "peak": {"measure": outcome.measure, "date": when, "date_low": earliest, "date_high": latest}
        | _quantity(outcome.peak)
        | {"as_reported": outcome.peak_as_reported, "per_period": outcome.period_peak.value},
        "period": seen.period.unit,
        "withheld": assessment.outcome.withheld,
        "final": {measure: _quantity(total) for measure, total in totals.items()},
        "derived": {name: _quantity(quantity) for name, (_, quantity) in outcome.figures.items()},
        "mortality": mortality(outcome, project.shares) if project.shares.suit(project.disease) else None,
        "ventilators": ventilators(outcome, project.shares) if project.shares.suit(project.disease) else None,
        "trust": {"verdict": trust.verdict, "reasons": trust.explanation},
        "warnings": [{"code": code, "message": message} for code, message in warnings],
    }


def _quantity(quantity: Quantity) -> dict[str, Any]:
    return {
        "value": quantity.value,
        "low": quantity.low,
        "high": quantity.high,
        "no_upper_limit": quantity.open,
    }


def _parameter(fitted: Fit, name: str) -> dict[str, Any]:
    q, one = fitted.problem.parameter(name), fitted.estimate.of(name)
    fields: dict[str, Any] = {"value": one.value, "low": one.low, "high": one.high, "fixed": q.fixed}
    fields["determined"] = one.determined
    if q.scale == "date":
        fields["date"] = fitted.seen.date_of(one.value)
    if one.runs:
        fields |= {"mean": float(np.mean(one.runs)), "sd": float(np.std(one.runs, ddof=1))}
    return fields
