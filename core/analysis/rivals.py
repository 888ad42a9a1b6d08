"""The other fits that a fit is held against: simple curves on the same window, and on its deaths."""

from dataclasses import replace

from core.data.dataset import Dataset
from core.errors import UserError
from core.fitting.fit import solve
from core.fitting.outcome import summarise
from core.fitting.problem import Problem, pose
from core.fitting.result import Fit
from core.progress import Progress, portion

RIVALS = ("logistic", "richards")


def final_total(fit: Fit) -> float:
    return float(summarise(fit, fit.best)[2][fit.seen.measure][0])


def deaths_problem(fit: Fit, model: str) -> Problem | None:
    """The deaths of a fit's window by themselves. They have waves of their own, but must count from the same day."""
    seen = fit.seen
    if "deaths" not in seen.tracks:
        return None
    settings = fit.problem.settings.with_model(model).but(start=seen.start, keep_earlier=True, runs=1)
    series = seen.related["deaths"].between(seen.start, seen.end)
    counts = series.counts - seen.baseline.get("deaths", 0)
    this_wave = Dataset((replace(series, measure="deaths", counts=counts),))
    if model != fit.model.name:
        settings = settings.but(method="counts")
    try:
        return pose(this_wave, seen.region, "deaths", settings, seen.disease, fit.problem.lockdowns)
    except UserError:
        return None


def rival_totals(fit: Fit, problem: Problem, progress: Progress) -> dict[str, float]:
    """By label, the total that each rival of a fit's model gives on a problem."""
    totals = {}
    for name in RIVALS:
        if name != fit.model.name:
            settings = problem.settings.with_model(name).but(start=fit.seen.start, method="counts", runs=1)
            try:
                rival = solve(problem.again(settings), portion(progress, 0.5, 0.5), replicates=0)
            except UserError:
                continue
            totals[rival.model.label] = final_total(rival)
    return totals
