"""The lag map, after Fanelli and Piazza, Chaos, Solitons & Fractals, 2020."""

from functools import cached_property

import numpy as np

from core.data.series import Floats
from core.errors import UserError
from core.models.base import HUGE, Batch, Caution, Curves, Method, Model, Option, Parameter
from core.text.i18n import later, tr


class LagMap(Model):
    """P(n + k) = α P(n)^β, iterated from the last day of the window."""

    name = "lag-map"
    label = later("Lag map")
    summary = later(
        "Plots each total against itself some days earlier. Use it to see whether places follow one law."
    )
    equations = later("P(n + k) = α P(n)^β,   with a plateau α^(1/(1 − β)) if β < 1")
    recipe = later("least squares on pairs of positive running totals, k days apart")
    size = "exponent"
    published_intervals = "jacobian"
    options = (
        Option(
            "lag",
            later("Lag in days"),
            "0",
            later("Days between the two totals of a pair. 0 takes the data's own step."),
            limits=(0, 60),
        ),
        Option(
            "regions",
            later("Pool with regions"),
            "",
            later("Other regions whose pairs are fitted too."),
            lists="regions",
        ),
        Option(
            "measures",
            later("Pool measures"),
            "",
            later("Other measures whose pairs are fitted too."),
            lists="measures",
        ),
        Option(
            "space",
            later("Fit the pairs in"),
            "counts",
            later("The published method fits the counts or their logarithms."),
            choices=("counts", "logs"),
        ),
    )

    @property
    def method(self) -> Method:
        return "published" if self.seen.pooled else self.setup.method

    @cached_property
    def lag(self) -> int:
        return round(float(self.option("lag"))) or int(np.median(np.diff(self.seen.main.t)))

    @cached_property
    def pairs(self) -> dict[tuple[str, str], tuple[Floats, Floats]]:
        """Earlier and later totals, by region and measure."""
        pairs = {}
        for key, (t, y) in (
            self.seen.pooled or {(self.seen.region, self.seen.measure): self.seen.main}
        ).items():
            _, before, after = np.intersect1d(t + self.lag, t, return_indices=True)
            positive = (y[before] > 0) & (y[after] > 0)
            pairs[key] = y[before][positive], y[after][positive]
        return pairs

    @cached_property
    def all_pairs(self) -> tuple[Floats, Floats]:
        before, after = (np.concatenate(side) for side in zip(*self.pairs.values(), strict=True))
        if len(np.unique(before)) < 4:
            raise UserError(
                tr(
                    "The lag map needs at least four different positive totals that are followed by another "
                    "{lag} days later. Choose another lag or a longer window.",
                    lag=self.lag,
                )
            )
        return before, after

    def declare(self) -> tuple[Parameter, ...]:
        total = self.seen.total
        return (
            Parameter(
                "scale",
                tr("Scale"),
                "α",
                "",
                0.01,
                1e5,
                "log",
                tr("The factor by which a total of 1 grows in one lag."),
            ),
            Parameter(
                "exponent",
                tr("Exponent"),
                "β",
                "",
                0.05,
                1.3,
                "linear",
                tr("Below 1, growth slows as the total rises and the wave levels off."),
                allowed=(0.01, 3),
            ),
            Parameter(
                "latest",
                tr("Total on the last day"),
                "P(0)",
                tr("people"),
                total / 5,
                total * 5,
                "log",
                tr("The total from which the map is iterated."),
                max(float(self.seen.main.y[-1]), 1.0),
                fixed=self.method == "published",
            ),
        )

    def guesses(self, rng: np.random.Generator, count: int) -> Batch:
        before, after = np.log(self.all_pairs)
        spread = 0.1 * rng.standard_normal((count, 1)) * rng.random((count, 1)) ** 2
        exponent = np.polyfit(before, after, 1)[0] + spread
        upper = before >= np.quantile(before, 0.7)
        scale = np.exp(after[upper].mean() - exponent * before[upper].mean())
        return {"exponent": exponent, "scale": scale, "latest": np.full((count, 1), self.seen.total)}

    def curves(self, p: Batch, t: Floats) -> Curves:
        steps = (t - self.seen.span) / self.lag
        exponent = np.where(np.abs(p["exponent"] - 1) < 1e-9, 1 + 1e-9, p["exponent"])
        compounded = np.expm1(np.minimum(steps * np.log(exponent), 200)) / (exponent - 1)
        latest = np.log(p["latest"])
        log_total = latest + (np.log(p["scale"]) + (exponent - 1) * latest) * compounded
        return {self.seen.measure: np.exp(np.clip(log_total, -600, np.log(HUGE)))}

    def figures(self, p: Batch) -> dict[str, tuple[str, Floats]]:
        log_plateau = np.log(p["scale"]) / np.maximum(1 - p["exponent"], 1e-12)
        levels_off = (p["exponent"] < 1) & (log_plateau < np.log(HUGE))
        return {
            "plateau": (tr("Plateau"), np.where(levels_off, np.exp(np.minimum(log_plateau, 100)), np.inf))
        }

    def cautions(self, free: frozenset[str]) -> list[Caution]:
        message = tr("The plateau is very sensitive to the exponent. Read its range, not its value.")
        return [Caution(code="sensitive-plateau", message=message)]

    @property
    def uses_last_day(self) -> bool:
        return True
