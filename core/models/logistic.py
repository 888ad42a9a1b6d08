"""The logistic curve, as in the Verhulst study of China, Italy and Spain (2020)."""

import numpy as np

from core.data.series import Floats
from core.models.base import Batch, Curves, Model, Parameter, log_uniform
from core.text.i18n import later, tr


def logistic(size: Floats, rate: Floats, middle: Floats, t: Floats) -> Floats:
    """The curve that reaches half of `size`, and rises fastest, at the time `middle`."""
    return size / (1 + np.exp(np.minimum(rate * (middle - t), 600)))


def doubling_time(rate: Floats) -> tuple[str, Floats]:
    return tr("Doubling time at the start, in days"), np.log(2) / rate


class Logistic(Model):
    """P(t) = K P0 exp(r t) / (K + P0 (exp(r t) - 1)), with t = 0 on the window's first day."""

    name = "logistic"
    label = later("Logistic")
    summary = later(
        "The simplest wave: it falls as fast as it rose. Real waves fall more slowly, so it runs low."
    )
    equations = "P(t) = K P0 exp(r t) / (K + P0 (exp(r t) − 1))"
    recipe = later("least squares on the running total, with 95% Student-t intervals from the Jacobian")
    published_intervals = "jacobian"

    def declare(self) -> tuple[Parameter, ...]:
        return (
            self.final_size(tr("How many will have been counted when the wave is over.")),
            Parameter(
                "initial_size", tr("Count on the first day"), "P0", tr("people"), 1e-12, self.seen.total, "log",
                tr("Where the curve starts, on the first day of the fitting window."),
            ),
            Parameter(
                "growth_rate", tr("Early growth"), "r", tr("per day"), 1e-3, 3, "log",
                tr("How fast the count grows before anything slows it. 0.1 doubles it in a week."),
            ),
        )  # fmt: skip

    def guesses(self, rng: np.random.Generator, count: int) -> Batch:
        return {
            "final_size": self.seen.total * (1 + log_uniform(rng, 1e-4, 30, count)),
            "growth_rate": log_uniform(rng, 2, 40, count) / self.seen.span,
        }

    def scaled(self, p: Batch) -> Batch:
        """Pass through the observation at which about half of the count so far was reached."""
        t, y = self.seen.main
        half = int(np.argmax(y >= self.seen.total / 2))
        size, count = p["final_size"], max(y[half], 0.5)
        odds = np.maximum(size / count - 1, 1e-3) * np.exp(np.minimum(p["growth_rate"] * t[half], 600))
        return {"initial_size": size / (1 + odds)}

    def curves(self, p: Batch, t: Floats) -> Curves:
        size, initial = p["final_size"], p["initial_size"]
        decay = np.exp(np.minimum(-p["growth_rate"] * t, 600))
        return {self.seen.measure: size / np.maximum(1 + (size / initial - 1) * decay, 1e-9)}

    def figures(self, p: Batch) -> dict[str, tuple[str, Floats]]:
        return {"doubling_days": doubling_time(p["growth_rate"])}
