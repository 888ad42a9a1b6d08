"""The same fit, redone as it would have been on earlier days."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.data.series import Floats
from core.errors import UserError
from core.fitting.fit import loss_for, minimise, solve
from core.fitting.outcome import LOOK_AHEAD, summarise
from core.fitting.result import Fit
from core.fitting.window import FEWEST_POINTS
from core.progress import Progress, portion, silent
from core.text.i18n import tr

MOST_CUTOFFS = 60
_WILD = 30  # times the count on the day of the cut-off


@dataclass(frozen=True, eq=False)
class Cutoffs:
    """One entry for each cut-off. A curve that never peaks or levels off has infinite figures."""

    days: Floats
    peak_day: Floats
    peak: Floats
    total: Floats
    size: Floats  # the parameter that sets how large the wave is
    limited: NDArray[np.bool_]  # whether the data, and not a parameter's range, set the total
    curves: dict[str, Floats]  # (cut-offs, days from the window's first to well past its last)


def usable_days(fit: Fit) -> Floats:
    """The report days from which there are enough points to fit."""
    t, y = fit.seen.main
    enough = np.arange(len(t)) >= max(FEWEST_POINTS, len(fit.problem.space.free) + 2) - 1
    return t[enough & (y > y[0])]


def at_cutoffs(fit: Fit, days: Floats | None = None, progress: Progress = silent) -> Cutoffs:
    """Refit up to each of `days`. By default that is every day or, in a long window, 60 spread over it."""
    if days is None:
        days = usable_days(fit)
        days = days[
            np.unique(np.linspace(0, len(days) - 1, min(len(days), MOST_CUTOFFS)).round().astype(int))
        ]
    if not len(days):
        raise UserError(tr("The window is too short to be refitted at earlier dates. Widen it."))
    problem, length = fit.problem, int(fit.seen.span) + LOOK_AHEAD + 1
    if fit.model.uses_last_day or not problem.space.free:
        return _one_by_one(fit, days, length, progress)
    batch = problem.space.batch(refit(fit, days, progress))
    batch |= fit.model.derive(batch)
    peak_day, peak, totals, curves = summarise(fit, batch, days)
    curves = {measure: curve[:, :length] for measure, curve in curves.items()}
    total, size = totals[fit.seen.measure], batch[fit.model.size][:, 0]
    return Cutoffs(days, peak_day, peak, total, size, _limited(fit, days, total), curves)


def refit(fit: Fit, days: Floats, progress: Progress = silent) -> Floats:
    """The best point of the search space for each cut-off, all found in one batch."""
    problem = fit.problem
    rng, known = np.random.default_rng([problem.settings.seed, 0]), problem.space.points(fit.best)
    return minimise(
        problem, loss_for(problem).cut_at(days), [rng], lambda done, _: progress(done), known
    ).points


def _one_by_one(fit: Fit, days: Floats, length: int, progress: Progress) -> Cutoffs:
    """For models that read values off the end of their window. Days that cannot be fitted are left out."""
    rows, curves, t = [], [], np.arange(float(length))
    for index, day in enumerate(days):
        progress(index / len(days))
        settings = fit.problem.settings.but(start=fit.seen.start, end=fit.seen.date_of(day), runs=1)
        try:
            problem = fit.problem.again(settings)
            earlier = solve(
                problem, portion(progress, index / len(days), (index + 1) / len(days)), replicates=0
            )
        except UserError:
            continue
        peak_day, peak, totals, _ = summarise(earlier, earlier.best)
        size = earlier.estimate.of(fit.model.size).value
        rows.append((day, peak_day[0], peak[0], totals[fit.seen.measure][0], size))
        curves.append(earlier.projection(t))
    if not rows:
        raise UserError(
            tr(
                "The {model} model could not be fitted at any earlier date with these settings.",
                model=fit.model.label,
            )
        )
    kept, peak_day, peak, total, sizes = np.array(rows).T
    stacked = {m: np.vstack([one[m] for one in curves]) for m in curves[0] if all(m in one for one in curves)}
    return Cutoffs(kept, peak_day, peak, total, sizes, _limited(fit, kept, total), stacked)


def _limited(fit: Fit, days: Floats, total: Floats) -> NDArray[np.bool_]:
    return total < np.minimum(_WILD * np.interp(days, *fit.seen.main), 0.9 * fit.seen.size_range()[1])
