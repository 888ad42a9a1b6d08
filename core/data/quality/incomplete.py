"""Whether a last period is too low to be believed, where nothing records how late the reports come."""

import numpy as np

from core.data.series import Floats, Series

_CYCLE = {"day": 7, "week": 52, "month": 12}  # the periods after which dips recur: weekends, or holidays
_FEWEST_DAYS = 15  # two of each weekday, so that a weekend is not taken for a shortfall
_SHARE = 0.5  # of the expected count, under which a period is suspect
_LEAST = 20  # the expected count under which chance alone can halve it
_DEVIATIONS = 4.0
_PRIOR_SPREAD, _PRIOR_PERIODS = 0.15, 4  # what a short history is taken to vary by, in logs
_RARE = 0.01  # the share of its own past periods that a series may have fallen as far in


def ends_incomplete(series: Series) -> bool:
    """Whether a series' last report is probably not all in: it covers only part of its week, or is far too low."""
    if (
        series.kind != "new"
        or series.ends_vouched
        or len(series) < (_FEWEST_DAYS if series.period.unit == "day" else 4)
    ):
        return False
    period = series.period
    if period.unit == "week" and (period.end(series.last) - series.last).days > 2:
        return True
    return looks_incomplete(series.reports.values, _CYCLE[period.unit])


def looks_incomplete(values: Floats, cycle: int) -> bool:
    """`values` are the counts of consecutive periods, NaN where not reported, and so many make a `cycle`.

    The last is expected to be the lower of the two before, less any fall between them. It is suspect if it is under
    half of that, and the shortfall is beyond the series' own noise, its past falls, and its seasonal dips.
    """
    values = values[-max(5 * cycle, 84) - 4 :]
    if len(values) < 4 or not (values[-3:] >= 0).all() or values[-1] >= _SHARE * values[-3:-1].min():
        return False
    logs = np.log1p(np.where(values >= 0, values, np.nan))
    before, earlier = logs[1:-1], logs[:-2]
    expected = np.minimum(before, earlier) + np.minimum(before - earlier, 0)
    errors, due = logs[2:] - expected, np.expm1(expected[-1])
    if due < _LEAST or values[-1] >= _SHARE * due:
        return False
    busy = np.isfinite(errors[:-1]) & (expected[:-1] >= np.log1p(_LEAST / 2))
    past = errors[:-1][busy]
    steps = np.diff(logs)[1:-1][busy]
    noise = 1.48 * np.median(np.abs(steps - np.diff(logs)[:-2][busy])) / np.sqrt(3) if len(past) else 0.0
    variance = (len(past) * noise**2 + _PRIOR_PERIODS * _PRIOR_SPREAD**2) / (len(past) + _PRIOR_PERIODS)
    if errors[-1] > -_DEVIATIONS * np.sqrt(max(variance, 1 / due)):
        return False
    # Past zeros were missed reports themselves, and are no precedent for a real fall.
    real = np.where(values[2:] > 0, errors, np.nan)
    if (real[:-1][busy] <= errors[-1]).sum() > max(_RARE * len(past), 1):
        return False
    reach = 1 if cycle > 12 else 0
    same_time = [
        real[: len(real) - back + reach][-2 * reach - 1 :] for back in range(cycle, len(real), cycle)
    ]
    dips = [bool((window <= errors[-1] / 2).any()) for window in same_time if np.isfinite(window).any()]
    return not dips or sum(dips) < len(dips) / 2
