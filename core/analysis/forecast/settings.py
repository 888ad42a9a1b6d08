"""What the user chose on the Forecast and Track record tabs."""

from datetime import date

from pydantic import Field

from core.data.period import Period
from core.value import Value

MOST_WEEKS, MOST_MONTHS = 13, 6  # of the near periods
FAR_WEEKS, FAR_MONTHS = 78, 18  # with three years of history
USUAL_WEEKS, USUAL_MONTHS = 4, 3


def usual_span(period: Period) -> int:
    """The periods of a short-term forecast."""
    return USUAL_MONTHS if period.unit == "month" else USUAL_WEEKS


class ForecastSettings(Value):
    """No date means the fitting window's last day or, for a replay, the last with four weeks after it."""

    as_of: date | None = None
    weeks: int = Field(default=USUAL_WEEKS, ge=1, le=MOST_WEEKS)
    months: int = Field(default=USUAL_MONTHS, ge=1, le=MOST_MONTHS)  # in place of weeks, for monthly data
    threshold: float | None = Field(
        default=None, ge=0
    )  # a period's figure whose chance of being passed is shown
    daily: bool = False  # chart and table by day, not by week
    replay: date | None = None  # the as-of date that the track record shows
    curve_models: bool = True  # whether the track record also replays the fitted curve models
    second_indicator: bool = (
        True  # whether another signal of the same disease and place may inform the outlook
    )
