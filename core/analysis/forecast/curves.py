"""A fitted curve model as a weekly forecast, so that it can be scored beside the ensemble."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from core.analysis.forecast.settings import USUAL_WEEKS
from core.analysis.scoring import QUANTILES
from core.data.dataset import Dataset
from core.data.disease import Disease
from core.data.series import Floats
from core.errors import UserError
from core.fitting.fit import solve
from core.fitting.problem import pose
from core.fitting.settings import FitSettings
from core.progress import Progress, portion, silent

_REFITS = 60
_DRAWS = 600


def curve_forecast(
    dataset: Dataset,
    region: str,
    measure: str,
    model: str,
    as_of: date,
    disease: Disease,
    lockdowns: Sequence[date] = (),
    progress: Progress = silent,
) -> Floats | None:
    """Quantiles for each week from the model's default fit to the wave then under way, or None if it has none."""
    series = dataset.get(region, measure)
    related = dict.fromkeys((series, *dataset.related(series).values()))
    known = Dataset(tuple(cut for one in related if len(cut := one.between(end=as_of))))
    if not known.series:
        return None
    try:
        problem = pose(
            known, region, measure, FitSettings(model=model), disease, [d for d in lockdowns if d <= as_of]
        )
        fit = solve(problem, portion(progress, 0, 1), _REFITS)
    except UserError:
        return None
    seen = fit.seen
    today = int(seen.day_of(as_of))
    curves = fit.projection(np.arange(today + 7 * USUAL_WEEKS + 1, dtype=float), fit.draws)
    if measure not in curves:
        return None
    ends = np.nan_to_num(curves[measure][:, today::7])
    level = known.get(region, measure).level
    weeks = np.clip(ends[:, 1:] if level else np.diff(ends), 0, 1e12)
    size = dict(fit.estimate.sizes).get(measure)
    if size and not level:  # the counts scatter around the curve
        random = np.random.default_rng(0)
        shape = size * max(7 / known.get(region, measure).step, 1) / fit.estimate.inflation
        means = np.resize(weeks, (_DRAWS, USUAL_WEEKS))
        weeks = random.poisson(np.minimum(means * random.gamma(shape, 1 / shape, means.shape), 1e15)).astype(
            float
        )
    return np.rint(np.quantile(weeks, QUANTILES, axis=0).T)
