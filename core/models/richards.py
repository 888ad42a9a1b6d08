"""The Richards curve: a logistic that may fall more slowly than it rose."""

import numpy as np

from core.data.series import Floats
from core.models.base import Batch, Curves, Model, Parameter, log_uniform
from core.text.i18n import later, tr


class Richards(Model):
    """P(t) = K / (1 + v exp(-b (t - tp)))^(1 / v). With v = 1 it is the logistic."""

    name = "richards"
    label = later("Richards")
    summary = later(
        "A wave that may fall more slowly than it rose, as most real waves do. A good first choice."
    )
    equations = "P(t) = K / (1 + v exp(−b (t − tp)))^(1/v)"
    recipe = later("least squares on the running total, with 95% Student-t intervals from the Jacobian")
    published_intervals = "jacobian"

    def declare(self) -> tuple[Parameter, ...]:
        # Real waves do not fall much faster than they rose, and a likelihood would fit a sudden stop to noise.
        span, sharpest = self.seen.span, 2 if self.method == "counts" else 10
        return (
            self.final_size(tr("How many will have been counted when the wave is over.")),
            Parameter(
                "turning_date", tr("Day of the peak"), "tp", "", -span, 3 * span + 120, "date",
                tr("The day on which new counts stop rising."),
            ),
            Parameter(
                "decline_rate", tr("Late decline"), "b", tr("per day"), 1e-3, 3, "log",
                tr("How fast new counts fall at the end. 0.1 halves them in a week."),
            ),
            Parameter(
                "shape", tr("Speed of fall against rise"), "v", tr("ratio"), 0.01, sharpest, "log",
                tr("1 is a symmetric wave. Below 1 the wave falls more slowly than it rose."),
            ),
        )  # fmt: skip

    def guesses(self, rng: np.random.Generator, count: int) -> Batch:
        span = self.seen.span
        return {
            "turning_date": span * rng.uniform(0.05, 1.4, (count, 1)),
            "decline_rate": log_uniform(rng, 1.5, 30, count) / span,
            "shape": log_uniform(rng, 0.1, 2, count),
        }

    def scaled(self, p: Batch) -> Batch:
        reached = self._share(p, np.array([self.seen.span]))
        return {"final_size": self.seen.total / np.maximum(reached, 1e-9)}

    def curves(self, p: Batch, t: Floats) -> Curves:
        return {self.seen.measure: p["final_size"] * self._share(p, t)}

    def jacobian(self, p: Batch, t: Floats) -> tuple[Floats, Batch]:
        size, rate, shape, until = p["final_size"], p["decline_rate"], p["shape"], p["turning_date"] - t
        ahead = np.exp(np.minimum(rate * until, 600))
        lacking = np.log1p(shape * ahead) / shape
        share = np.exp(-lacking)
        curve = size * share
        pace = curve * (ahead / (1 + shape * ahead))
        return curve, {
            "final_size": share,
            "turning_date": pace * -rate,
            "decline_rate": pace * -until,
            "shape": (curve * lacking - pace) / shape,
        }

    @staticmethod
    def _share(p: Batch, t: Floats) -> Floats:
        ahead = np.exp(np.minimum(p["decline_rate"] * (p["turning_date"] - t), 600))
        return np.exp(-np.log1p(p["shape"] * ahead) / p["shape"])
