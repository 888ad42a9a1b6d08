"""How two-week forecasts of occupancy would have fared, each made with the data of its own day."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from core.analysis.forecast.ensemble import Forecaster
from core.analysis.hospital.demand import FUTURES, demand
from core.analysis.hospital.matching import REPORTED, Past, match
from core.analysis.hospital.settings import Care, Match
from core.data.dataset import Dataset
from core.data.disease import Disease
from core.data.series import Series

AHEAD = 14


class Record(NamedTuple):
    """Mean absolute errors in patients, and the share of 95% ranges that held what happened."""

    forecasts: int
    error: float
    flat_error: float
    covered: float
    mean: float  # of what happened


def record(
    dataset: Dataset,
    cases: Series,
    unit: str,
    dates: Iterable[date],
    care: Care,
    disease: Disease,
    what: Match,
) -> Record | None:
    """The flat forecast repeats the occupancy of the as-of date. None if no date can be scored."""
    measures = dataset.related(cases)
    if REPORTED[unit] not in measures:
        return None
    reports = measures[REPORTED[unit]]
    reported = dict(zip(reports.dates.tolist(), reports.counts.tolist(), strict=True))
    forecaster, rows = Forecaster(dataset, cases.region, cases.measure, disease), []
    for as_of in forecaster.possible(
        [d for d in dates if d in reported and d + timedelta(AHEAD) in reported]
    ):
        past = Past.of(cases, measures, as_of)
        future = forecaster.forecast(as_of, AHEAD // 7).paths(FUTURES, reported=False)
        ahead = demand(past, match(past, care, disease, what), disease, future).occupancy[unit][:, AHEAD]
        low, middle, high = np.quantile(ahead, [0.025, 0.5, 0.975])
        truth = reported[as_of + timedelta(AHEAD)]
        rows.append((abs(middle - truth), abs(reported[as_of] - truth), low <= truth <= high, truth))
    return Record(len(rows), *np.mean(rows, axis=0).tolist()) if rows else None
