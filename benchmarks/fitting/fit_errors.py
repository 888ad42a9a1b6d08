"""Measures the errors of fits on the real waves that are not held out, and writes resources/fit_errors.json.

python -m benchmarks.fitting.fit_errors
"""

import json
from collections import defaultdict
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

from benchmarks.fitting.real_waves import Case, cases
from core.data.series import Floats
from core.data.waves import crest_of
from core.errors import UserError
from core.fitting.calibration import STAGES, peak_scales, stage_of, total_features, total_scale
from core.fitting.consistency import with_reports
from core.fitting.figures import Outcome
from core.fitting.fit import solve
from core.fitting.outcome import curve_outcome
from core.fitting.problem import pose
from core.fitting.result import Fit
from core.fitting.settings import FitSettings

FITS = {
    "richards": 3000,
    "logistic": 2000,
    "lag-map": 1500,
    "sird": 700,
    "seit": 400,
    "growth-decay": 400,
    "sird-lockdown": 300,
}
_BORROWED = 40  # of the Richards curve's errors, which steady the quantiles of a model with few
_TAILS = (0.03, 0.97)


class Error(NamedTuple):
    model: str
    stage: int
    name: str
    size: float
    features: Floats  # zeros for the peak


def fitted(case: Case, model: str, replicates: int, method: str = "counts") -> Fit | None:
    settings = FitSettings(model=model, method=method, end=case.as_of)
    try:
        return solve(pose(case.dataset, case.region, None, settings, case.disease), replicates=replicates)
    except UserError:
        return None


def truths(case: Case, fit: Fit, outcome: Outcome) -> dict[str, float]:
    """What the wave came to, in the fit's own terms. Nothing, if the fit took an earlier wave for the current one."""
    seen, measures = fit.seen, case.dataset.measures(case.region)
    if seen.crest.passed and seen.date_of(seen.crest.day) < case.start:
        return {}
    found = {
        "total" if name == seen.measure else name: measures[name].total_by(case.end)
        - measures[name].total_by(seen.date_of(seen.tracks[name].t[-1]))
        + float(seen.tracks[name].y[-1])
        for name in outcome.totals.keys() & seen.tracks.keys() & {seen.measure, "deaths"}
    }
    if not outcome.level:
        crest = crest_of(measures[seen.measure].between(seen.start, case.end).bridged)
        found |= {"height": crest.height * seen.period.days / outcome.per_period, "day": crest.day}
    elif "active" in seen.tracks and measures["active"].last >= case.end - timedelta(7):
        active = measures["active"].between(seen.start, case.end)
        found |= {
            "height": active.counts.max(),
            "day": seen.day_of(active.dates[active.counts.argmax()].item()),
        }
    return found


def errors_of(case: Case, model: str) -> list[Error]:
    if (fit := fitted(case, model, replicates=0)) is None:
        return []
    seen, outcome = fit.seen, with_reports(curve_outcome(fit), fit.seen)
    scales = {
        "total" if name == seen.measure else name: total_scale(outcome.totals[name], seen.tracks[name].y[-1])
        for name in outcome.totals.keys() & seen.tracks.keys()
    }
    if not (outcome.peaked_before or "peak" in outcome.withheld):
        scales["height"], scales["day"] = peak_scales(outcome, seen)
    found = truths(case, fit, outcome)
    errors = []
    for name in sorted(found.keys() & scales.keys()):
        features = np.zeros(8) if name in ("height", "day") else total_features(scales[name], fit)
        errors.append(Error(model, stage_of(seen), name, scales[name].error(found[name]), features))
    return errors


def coefficients(errors: list[Error], level: float) -> Floats:
    """Linear quantile regression as a linear programme, with an intercept for each stage, which is not returned."""
    x = np.array([[*one.features, *np.eye(len(STAGES) + 1)[one.stage]] for one in errors])
    rows, identity = len(x), sparse.eye(len(x))
    costs = np.concatenate([np.zeros(x.shape[1]), np.full(rows, level), np.full(rows, 1 - level)])
    limits = [(None, None)] * x.shape[1] + [(0, None)] * 2 * rows
    system = sparse.hstack([sparse.csr_matrix(x), identity, -identity])
    return optimize.linprog(costs, A_eq=system, b_eq=[one.size for one in errors], bounds=limits).x[:8]


def table(errors: list[Error]) -> dict[str, list]:
    totals = [one for one in errors if (one.model, one.name) == ("richards", "total")]
    slopes, residuals = (
        np.array([coefficients(totals, level) for level in _TAILS]).round(3),
        defaultdict(list),
    )
    for one in errors:
        residuals[one.model, one.stage, one.name].append(one.size - slopes @ one.features)

    def ends(model: str, stage: int, name: str) -> list[float]:
        like = residuals["richards", stage, "total" if name == "deaths" else name]
        borrowed = np.quantile(like, (np.arange(_BORROWED) + 0.5) / _BORROWED, axis=0)
        pooled = np.array([*residuals[model, stage, name], *borrowed])
        return np.quantile(pooled, _TAILS, axis=0, method="weibull").diagonal().round(3).tolist()

    found = {"coefficients": slopes.tolist()}
    for model in FITS:
        names = ("total", "height", "day", "deaths") if "sird" in model else ("total", "height", "day")
        found[model] = [
            {name: ends(model, stage, name) for name in names} for stage in range(len(STAGES) + 1)
        ]
    return found


if __name__ == "__main__":
    measured = [
        one for model, count in FITS.items() for case in cases(False, count) for one in errors_of(case, model)
    ]
    lines = (
        f'  "{name}": [\n    ' + ",\n    ".join(map(json.dumps, rows)) + "\n  ]"
        for name, rows in table(measured).items()
    )
    path = Path(__file__).resolve().parents[2] / "resources" / "fit_errors.json"
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
