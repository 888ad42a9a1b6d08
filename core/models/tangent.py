"""The tangent forecast of the Verhulst study of China, Italy and Spain (2020)."""

from functools import cached_property

import numpy as np

from core.data.series import Floats
from core.data.waves import moving_mean
from core.models.base import Batch, Caution, Curves, Method, Model, Parameter
from core.models.logistic import logistic
from core.text import words
from core.text.i18n import later, tr

SHORTEST_STRAIGHT = 5
STRAIGHT_WITHIN = 0.8  # of the highest daily count
USUAL_LEAD = 6  # days from lockdown to the first point: the median of the paper's six cases


def tangent_logistic(t1: Floats, p1: Floats, t2: Floats, p2: Floats, peak: Floats) -> Batch:
    """The logistic whose steepest tangent, at the time `peak`, is the line through two points."""
    slope = (p2 - p1) / np.where(t2 == t1, np.inf, t2 - t1)
    size = np.maximum(2 * (p1 + slope * (peak - t1)), 1e-6)
    rate = np.maximum(4 * slope / size, 1e-9)
    return {"final_size": size, "growth_rate": rate, "initial_size": logistic(size, rate, peak, np.zeros(1))}


class Tangent(Model):
    """With the line a + b t: K = 2 (a + b tp), r = 4 b / K, where tp is the lockdown plus a delay."""

    name = "tangent"
    label = later("Tangent")
    summary = later(
        "Extends the straight part of the curve to a peak some days after a lockdown. Needs that date."
    )
    equations = later("tp = lockdown + delay,   K = 2 (a + b tp),   r = 4 b / K,   P0 = K / (1 + exp(r tp))")
    recipe = later(
        "a line through two points on the straight part of the running total; nothing is optimised"
    )
    searched = False

    @property
    def method(self) -> Method:
        return "published"

    @cached_property
    def straight(self) -> tuple[float, float]:
        """The stretch around the highest daily count in which that count is nearly constant."""
        t, y = self.seen.main
        days = np.arange(t[0], t[-1] + 1)
        new = np.diff(np.interp(days, t, y))
        rate = moving_mean(np.pad(new, 2, mode="edge"), 5)[2:-2]
        top = int(np.argmax(rate))
        outside = np.flatnonzero(rate < STRAIGHT_WITHIN * rate[top])
        first, last = (
            outside[outside < top].max(initial=-1) + 1,
            outside[outside > top].min(initial=len(rate)),
        )
        return float(t[t <= days[first]][-1]), float(t[t >= days[last]][0])

    def declare(self) -> tuple[Parameter, ...]:
        span, lockdown = self.seen.span, self.seen.lockdown
        first, second = self.straight
        low, high = self.seen.size_range()
        point = tr("One of two points on the straight part of the running total.")
        return (
            Parameter(
                "first_date", tr("First point"), "t1", "", 0, span, "date", point, first, allowed=(0, span)
            ),
            Parameter(
                "second_date", tr("Second point"), "t2", "", 0, span, "date", point, second, allowed=(0, span)
            ),
            Parameter(
                "lockdown_date",
                tr("Lockdown"),
                "tl",
                "",
                -30,
                span + 30,
                "date",
                tr("The day on which the lockdown began."),
                first - USUAL_LEAD if lockdown is None else lockdown,
                fixed=lockdown is not None,
            ),
            Parameter(
                "peak_delay",
                tr("Days to the peak"),
                tr("delay"),
                tr("days"),
                0,
                60,
                "linear",
                tr("Days from the lockdown to the peak of new counts."),
                13,
                fixed=True,
                allowed=(0, 365),
            ),
            Parameter(
                "late_delay",
                tr("Days to a later peak"),
                tr("delay"),
                tr("days"),
                0,
                60,
                "linear",
                tr("A second delay, shown beside the first."),
                19,
                fixed=True,
                allowed=(0, 365),
            ),
            Parameter(
                "final_size",
                tr("Size of the wave"),
                "K",
                tr("people"),
                low,
                high,
                "log",
                tr("Twice the line's height at the peak."),
                derived=True,
            ),
            Parameter(
                "growth_rate",
                tr("Early growth"),
                "r",
                tr("per day"),
                1e-3,
                3,
                "log",
                tr("Four times the line's slope over the size of the wave."),
                derived=True,
            ),
            Parameter(
                "initial_size",
                tr("Count on the first day"),
                "P0",
                tr("people"),
                1e-12,
                high,
                "log",
                tr("Where the curve starts."),
                derived=True,
            ),
        )

    def guesses(self, rng: np.random.Generator, count: int) -> Batch:
        return {q.name: np.full((count, 1), q.default) for q in self.parameters if q.default is not None}

    def derive(self, p: Batch) -> Batch:
        t1, t2 = p["first_date"], p["second_date"]
        p1, p2 = (np.asarray(np.interp(t, *self.seen.main)) for t in (t1, t2))
        return tangent_logistic(t1, p1, t2, p2, p["lockdown_date"] + p["peak_delay"])

    def curves(self, p: Batch, t: Floats) -> Curves:
        shape, peak = self.derive(p), p["lockdown_date"] + p["peak_delay"]
        return {self.seen.measure: logistic(shape["final_size"], shape["growth_rate"], peak, t)}

    def figures(self, p: Batch) -> dict[str, tuple[str, Floats]]:
        late = self.derive(p | {"peak_delay": p["late_delay"]})
        return {"late_final_size": (tr("Size of the wave with the later peak"), late["final_size"])}

    def cautions(self, free: frozenset[str]) -> list[Caution]:
        first, last = self.straight
        cautions = []
        if last - first < SHORTEST_STRAIGHT:
            message = tr(
                "The straight part of the curve has only {last:.0f} days, under the five that the tangent "
                "needs. The curve may still be bending upwards.",
                last=last - first,
            )
            cautions.append(Caution(code="short-straight-part", message=message))
        if "lockdown_date" in free:
            message = tr(
                "No lockdown date was given, so {first} is assumed. The whole forecast rests on it: set the "
                "real date.",
                first=words.day(self.seen.date_of(first - USUAL_LEAD)),
            )
            cautions.append(Caution(code="assumed-lockdown", message=message))
        return cautions

    @property
    def uses_last_day(self) -> bool:
        return True
