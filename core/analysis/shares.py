"""Mortality and ventilators from SIRD and the user's shares, as in Fanelli and Piazza (2020)."""

from core.analysis.settings import Shares
from core.fitting.figures import Outcome


def mortality(outcome: Outcome, shares: Shares) -> tuple[float, float] | None:
    """Deaths as a share of all infections, confirmed or not."""
    cases, deaths = outcome.totals.get(outcome.cases), outcome.totals.get("deaths")
    if not (cases and deaths and cases.value and deaths.value is not None):
        return None
    low, high = sorted(
        deaths.value / cases.value * share for share in (shares.confirmed_low, shares.confirmed_high)
    )
    return low, high


def ventilators(outcome: Outcome, shares: Shares) -> tuple[float, float] | None:
    """Ventilators in use at the peak of active cases."""
    if outcome.measure != "active" or outcome.peak.value is None or outcome.peak.open:
        return None
    low, high = sorted(
        outcome.peak.value * share for share in (shares.ventilated_low, shares.ventilated_high)
    )
    return low, high
