"""Forecasts of one measure in one region, for 1 to 78 weeks counted from the as-of date.

They are the outlook that the window shows, late reports allowed for, with what each of its members says.
"""

from collections.abc import Sequence
from datetime import date
from functools import lru_cache

import numpy as np

from core.analysis.forecast.learned.network import CENTRE
from core.analysis.forecast.learned.paths import from_logs, interpolation
from core.analysis.forecast.members.blend import NORMAL
from core.analysis.forecast.members.models import LEARNED
from core.analysis.forecast.members.signals import MEMBER_WEEKS, from_log
from core.analysis.forecast.outlook import Outlook
from core.analysis.forecast.predict import Outlooks
from core.analysis.forecast.result import Forecast, weekly_paths
from core.analysis.forecast.settings import FAR_WEEKS, MOST_WEEKS, USUAL_WEEKS
from core.analysis.scoring import MEDIAN, QUANTILES
from core.data.dataset import Dataset
from core.data.disease import Disease, disease_for
from core.data.series import Floats
from core.errors import UserError
from core.text.i18n import tr


def forecast(
    dataset: Dataset,
    region: str,
    measure: str | None = None,
    as_of: date | None = None,
    weeks: int = USUAL_WEEKS,
    disease: Disease | None = None,
) -> Forecast:
    """With no date, from the last day of the series."""
    return Forecaster(dataset, region, measure, disease).forecast(as_of, weeks)


class Forecaster:
    """Forecasts one series from many as-of dates."""

    def __init__(
        self, dataset: Dataset, region: str, measure: str | None = None, disease: Disease | None = None
    ) -> None:
        self.series = dataset.get(region, measure)
        self.disease = disease_for(dataset, self.series, disease)
        self._outlooks = Outlooks(dataset, self.series.measure, self.disease, "week")
        self._outlook = lru_cache(maxsize=8)(self._outlooks.one)
        self._far = Outlooks(dataset, self.series.measure, self.disease, "week", far=True)

    def forecast(self, as_of: date | None = None, weeks: int = USUAL_WEEKS) -> Forecast:
        check_weeks(weeks)
        make = self._far.one if weeks > MOST_WEEKS else self._outlook
        return by_weeks(make(self.series.region, as_of), weeks)

    def members(self, as_of: date) -> dict[str, Floats]:
        """The quantiles of each member on its own, for four weeks."""
        outlook = self._outlook(self.series.region, as_of)
        return member_quantiles(outlook) or {LEARNED: by_weeks(outlook, MEMBER_WEEKS).weekly}

    def possible(self, dates: Sequence[date]) -> list[date]:
        """Those of the dates that have enough data before them, and recent enough."""
        return [as_of for as_of in dates if self._outlooks.can_make(self.series.region, as_of)]


def check_weeks(weeks: int) -> None:
    if not 1 <= weeks <= FAR_WEEKS:
        raise UserError(
            tr(
                "A forecast looks 1 to {most_weeks} weeks ahead, not {weeks}.",
                most_weeks=FAR_WEEKS,
                weeks=weeks,
            )
        )


def by_weeks(outlook: Outlook, weeks: int) -> Forecast:
    """The first weeks of an outlook that was made with `by="week"`."""
    latest, notes = outlook.latest, outlook.notes
    if outlook.period.unit == "week":
        weekly = outlook.quantiles[:weeks]
    elif weeks > MOST_WEEKS:
        raise UserError(tr("The data is monthly, so a forecast so far ahead goes by months. Ask for months."))
    else:
        weekly = np.quantile(weekly_paths(outlook, weeks), QUANTILES, axis=0, method="nearest").T
        latest *= 1 if outlook.series.level else 7 / outlook.period.days
        notes += (tr("The data is monthly, so each week's figure is a share of its month's."),)
    members, weights = member_figures(outlook, weeks) or (
        {LEARNED: weekly[:, MEDIAN]},
        {LEARNED: np.ones(weeks)},
    )
    return Forecast(outlook.series, outlook.as_of, weekly, latest, members, weights, notes, outlook)


def member_figures(outlook: Outlook, weeks: int) -> tuple[dict[str, Floats], dict[str, Floats]] | None:
    """Each member's central figure and its weight, by week. None where the network stands alone."""
    if outlook.blend is None:
        return None
    run, share, learned = outlook.blend

    def padded(values: Floats, filler: float) -> Floats:
        return np.append(values, np.full(FAR_WEEKS, filler))[:weeks]

    members = {LEARNED: padded(from_logs(learned[:, CENTRE]), np.nan)}
    weights = {LEARNED: padded(np.full(MEMBER_WEEKS, 1 - share), 1.0)}
    for index, name in enumerate(run.names):
        members[name] = padded(from_log(run.members[-1, :, index]), np.nan)
        weights[name] = padded(share * run.weights[-1, :, index], 0.0)
    return members, weights


def member_quantiles(outlook: Outlook) -> dict[str, Floats]:
    """Each member's own quantiles for four weeks. Empty where the network stands alone."""
    if outlook.blend is None:
        return {}
    run, _, learned = outlook.blend
    own = np.rint(from_logs(learned[:MEMBER_WEEKS] @ interpolation(NORMAL)))
    return {LEARNED: own} | {name: quantiles[-1] for name, quantiles in run.member_quantiles.items()}
