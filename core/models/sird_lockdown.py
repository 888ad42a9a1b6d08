"""SIRD with a lockdown, after Fanelli and Piazza, Chaos, Solitons & Fractals, 2020."""

import numpy as np

from core.data.series import Floats
from core.models.base import Batch, Parameter, log_uniform
from core.models.sird import Sird, solve_sird
from core.text.i18n import later, tr


class SirdLockdown(Sird):
    """After the lockdown at t*, r(t) = r (α + (1 - α) exp(-(t - t*) / Δt))."""

    name = "sird-lockdown"
    label = later("SIRD with a lockdown")
    summary = later(
        "SIRD in which transmission falls after a date. Use it where measures, not immunity, end the wave."
    )
    equations = Sird.equations + later(";   t > t*: r(t) = r (α + (1 − α) exp(−(t − t*) / Δt))")
    effort = (256, 8)

    def declare(self) -> tuple[Parameter, ...]:
        lockdown = self.seen.lockdown
        return (
            *super().declare(),
            Parameter(
                "lockdown_date", tr("Lockdown"), "t*", "", 0, self.seen.span + 30, "date",
                tr("The day on which transmission starts to fall."), lockdown, fixed=lockdown is not None,
            ),
            Parameter(
                "contact_left", tr("Transmission left"), "α", tr("share"), 0, 1, "linear",
                tr("The share of transmission that remains once the lockdown has its full effect."), allowed=(0, 1),
            ),
            Parameter(
                "ramp_days", tr("Days to take effect"), "Δt", tr("days"), 0.5, 60, "log",
                tr("After this many days, about two thirds of the effect is reached."), allowed=(0.01, 1000),
            ),
        )  # fmt: skip

    def guesses(self, rng: np.random.Generator, count: int) -> Batch:
        return super().guesses(rng, count) | {
            "susceptible": self.seen.total * (1 + log_uniform(rng, 0.1, 100, count)),
            "lockdown_date": self.seen.span * rng.uniform(0.05, 1, (count, 1)),
            "contact_left": 0.6 * rng.random((count, 1)) ** 2,
            "ramp_days": log_uniform(rng, 2, 20, count),
        }

    def solve(self, p: Batch, t: Floats) -> tuple[Floats, Floats, Floats]:
        begins, left, ramp = (p[name][:, 0] for name in ("lockdown_date", "contact_left", "ramp_days"))

        def contact(time: Floats) -> Floats:
            return left + (1 - left) * np.exp(np.minimum(begins - time, 0) / ramp)

        return solve_sird(p, t, contact, begins[None])
