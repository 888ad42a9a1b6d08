"""Where the wave or season that an outlook speaks of began, and where it ends."""

from typing import NamedTuple

import numpy as np

from core.analysis.forecast.learned.features import count_scale
from core.data.period import Period
from core.data.series import Floats

_RATIO = 1.6  # of a crest to the trough beside it
_DEVIATIONS = 3.0  # of a Poisson count, by which the crest must also clear the trough


class Wave(NamedTuple):
    start: int  # a place in the history
    lull: int | None  # the place in the forecast where the next wave begins, if one does
    clear: bool  # whether its highest value stands clear of its lowest


def current_wave(history: Floats, ahead: Floats, period: Period, rate: bool) -> Wave:
    """Waves are divided by troughs that have a clear crest on each side. `ahead` is the median forecast, so a season
    that is only beginning is not judged against the last one's peak. With no trough, the wave is all of the last
    year, less the months in which the same season would return.
    """
    last = int(np.flatnonzero(np.isfinite(history))[-1])
    first = max(last + 1 - (44 if period.unit == "week" else 10), 0)
    known = first + np.flatnonzero(np.isfinite(history[first:]))
    values = np.maximum(np.append(history[known], ahead), 0)
    if rate:
        values = values * count_scale(values[: len(known)])
    if period.unit == "week":  # a running median, so that one odd report is neither a trough nor a crest
        padded = np.pad(values, 1, mode="edge")
        values = np.median([padded[:-2], values, padded[2:]], axis=0)
    crest = _RATIO * values + _DEVIATIONS * np.sqrt(values + 1)  # what clears each value

    def divides(place: int) -> bool:
        sides = values[place + 1 :], values[place - 1 :: -1]
        return all(_clears(side, values[place], crest[place]) for side in sides)

    lows = 1 + np.flatnonzero((values[1:-1] <= values[:-2]) & (values[1:-1] <= values[2:]))
    start = next((place for place in lows[lows < len(known)][::-1] if divides(place)), 0)
    lull = next((int(place) - len(known) for place in lows[lows >= len(known)] if divides(place)), None)
    begin = (
        int(known[start])
        if start
        else _with_crest(history, int(known[0]), 13 if period.unit == "week" else 4)
    )
    return Wave(begin, lull, bool(values[start:].max() >= crest[start:].min()))


def _with_crest(history: Floats, first: int, reach: int) -> int:
    """A start moved back to the crest, where it would cut through a wave and leave its flank as the peak."""
    before = np.nan_to_num(history[max(first - reach, 0) : first])
    on_flank = np.nanargmax(history[first:]) < reach and before.max(initial=0) > np.nanmax(history[first:])
    return first - len(before) + int(before.argmax()) if on_flank else first


def _clears(values: Floats, trough: float, crest: float) -> bool:
    """Whether the values rise to the crest before they fall below the trough."""
    decided = (values >= crest) | (values < trough)
    return bool(values[decided.argmax()] >= crest)
