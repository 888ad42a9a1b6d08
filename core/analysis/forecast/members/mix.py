"""Mixes the members' forecast into the network's."""

import numpy as np

from core.analysis.forecast.learned.network import CENTRE, KNOTS
from core.analysis.forecast.members.run import MemberRun
from core.analysis.scoring import QUANTILES
from core.data.series import Floats

SHARES = {"new": 0.55, "level": 0.9}  # the members' weight, by kind; the network has seen no real level
_AT_KNOTS = np.searchsorted(QUANTILES, KNOTS - 1e-9)
# What each week beyond the members' last keeps of their change to the median, and to the width of the range.
_KEPT_SHIFT, _KEPT_STRETCH = 0.85, 0.95
_LEAST_SPREAD = 0.1  # in logs


def blended(knots: Floats, run: MemberRun, share: float) -> Floats:
    """The weighted mean of log quantiles as far as the members look. Later weeks keep a fading part of the change.

    Were the range to return to the network's own at once, it would leap where the members end.
    """
    theirs = np.log1p(run.quantiles[-1][:, _AT_KNOTS])
    change = share * (theirs - knots[: len(theirs)])
    weeks, own = np.arange(1, len(knots) - len(theirs) + 1)[:, None], knots[len(theirs) :]
    before, after = knots[len(theirs) - 1], knots[len(theirs) - 1] + change[-1]
    stretch = (np.abs(after - after[CENTRE]) + _LEAST_SPREAD) / (
        np.abs(before - before[CENTRE]) + _LEAST_SPREAD
    )
    centre = own[:, CENTRE, None] + change[-1, CENTRE] * _KEPT_SHIFT**weeks
    later = centre + (own - own[:, CENTRE, None]) * stretch ** (_KEPT_STRETCH**weeks)
    return np.maximum.accumulate(np.vstack([knots[: len(theirs)] + change, later]), axis=1)
