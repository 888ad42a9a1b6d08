"""The last weeks or months once all their reports are in."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from core.analysis.forecast.observed import values_on
from core.analysis.nowcast.late import late_for
from core.data.dataset import Dataset
from core.data.period import Period
from core.data.series import Dates, Floats
from core.errors import UserError
from core.text import words
from core.text.i18n import tr


class Final(NamedTuple):
    measure: str
    as_of: date
    period: Period
    ends: Dates
    reported: Floats
    draws: Floats  # (draws, periods); NaN for a period that the file gives as not reported


def final_counts(dataset: Dataset, region: str, measure: str | None, as_of: date | None, count: int) -> Final:
    """The last `count` periods that had ended by the as-of date. Days are summed to weeks that end on it."""
    late = late_for(dataset, region, measure, as_of)
    series, period = late.series, late.period
    figures = {"measure": series.noun, "region": region, "day": words.day(late.as_of)}
    if not late.timed:
        raise UserError(
            tr(
                "The data does not say when the {measure} in {region} up to {day} were reported. A nowcast needs new "
                "counts with a column of report dates or editions, or a list of cases with two dates.",
                **figures,
            )
        )
    if late.nowcast is None:
        raise UserError(
            tr(
                "By {day}, the reports of {measure} in {region} show no delay to go by. Choose a later date.",
                **figures,
            )
        )
    ends = period.following(late.as_of + timedelta(1), np.arange(-count, 0))
    reported = values_on(series, period, ends)
    if series.from_new:  # such a record has no row for a period with no report yet
        edges = np.append(np.datetime64(period.shifted(ends[0], -1)), ends)
        totals = np.append(0.0, series.counts)[np.searchsorted(series.dates, edges, side="right")]
        lacking = np.diff(np.searchsorted(series.unreported, edges, side="right")) > 0
        reported = np.where(lacking, np.nan, np.diff(totals))
    draws = np.maximum(reported + late.to_come(period, ends), 0)
    return Final(series.measure, late.as_of, period, ends, reported, draws)
