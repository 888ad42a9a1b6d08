"""SEIT, after Simeone, medRxiv, 2020."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from threading import Lock
from typing import Any

import numpy as np

from core.data.series import Floats
from core.errors import UserError
from core.models.base import Batch, Caution, Curves, Model, Parameter, log_uniform
from core.models.integrate import ALL, Solution, integrate, tolerance_in_force
from core.text.i18n import later, tr

N = 1000.0
COMPARTMENTS = (later("Susceptible"), later("Exposed"), later("Infectious"), later("Detected and isolated"))
_DETECTED = slice(3, 4)
_LONGEST = 3000.0  # days of the model's own time
_START = (N - 1, 1.0, 0.0, 0.0)
_FLOOR, _FIRST_STEP = 0.1, 0.5  # people, days
_LSODA = Lock()  # older SciPy keeps its state in globals


def _derivatives(y: Sequence[Any], k: Any, incubation: Any, transmission: Any) -> tuple[Any, ...]:
    """The model's equations, for plain numbers or for a batch."""
    infected, onset, detected = transmission * y[0] * y[2], y[1] / incubation, k / incubation * y[2]
    return -infected, infected - onset, onset - detected, detected


@dataclass(frozen=True)
class _Lone:
    """One member, solved by SciPy's LSODA. The system is stiff, and the batch solver too slow for a slider."""

    rates: tuple[float, float, float]
    end: float
    kept: slice

    def at(self, t: Floats) -> Floats:
        from scipy.integrate import odeint

        times, order = np.unique(np.append(0.0, np.clip(t, 0, self.end)), return_inverse=True)
        tolerance = tolerance_in_force() / 30
        with _LSODA:
            states = odeint(
                lambda y, _: _derivatives(y.tolist(), *self.rates),
                _START, times, rtol=tolerance, atol=_FLOOR * tolerance, mxstep=50_000,
            )  # fmt: skip
        return states[order[1:]].T[self.kept, None]


def solve_seit(k: Floats, incubation: Floats, end: float, kept: slice = ALL) -> Solution | _Lone:
    """S, E, I and T out of 1,000 people, in the model's own time. `k` and `incubation` are (members, 1)."""
    k, incubation = (column[:, 0] for column in np.broadcast_arrays(k, incubation))
    transmission = k * np.exp(k) / N
    if len(k) == 1:
        return _Lone((k.item(), incubation.item(), transmission.item()), end, kept)

    def derivatives(time: Floats, y: Sequence[Floats], out: Sequence[Floats]) -> None:
        for row, value in zip(out, _derivatives(y, k, incubation, transmission), strict=True):
            row[:] = value

    return integrate(
        derivatives, np.outer(_START, np.ones(len(k))), 0.0, end, _FLOOR, None, _FIRST_STEP, kept
    )


class Seit(Model):
    """S' = -k e^k S I / N, E' = k e^k S I / N - E / τ, I' = E / τ - (k / τ) I, T' = (k / τ) I."""

    name = "seit"
    label = "SEIT"
    summary = later(
        "Redraws a whole wave from each record day. It shows a shape; its figures are only qualitative."
    )
    equations = "S′ = −k eᵏ S I / N,   E′ = k eᵏ S I / N − E / τ,   I′ = E / τ − (k / τ) I,   T′ = (k / τ) I"
    recipe = later(
        "k from the latest record day, the curve shifted to meet that day, and its size by least squares"
    )
    effort = (24, 1)
    following = {"record_date": ("growth_rate", "record_count")}  # noqa: RUF012

    @cached_property
    def records(self) -> list[tuple[float, float, float]]:
        """Day, running total and k for each day after day 5 whose rise beats every earlier one."""
        t, y = self.seen.main
        rise = np.diff(y) / np.diff(t)
        best_before = np.maximum.accumulate(np.concatenate([[0], rise[:-1]]))
        found = np.flatnonzero((rise > best_before) & (t[1:] > 5) & (y[1:] > y[0])) + 1
        return [(float(t[i]), float(y[i]), float(np.log(y[i] - y[0] + 1) / t[i])) for i in found]

    @cached_property
    def record(self) -> tuple[float, float, float]:
        """The day, the running total and k of the latest record day, or of the day that the user chose."""
        if (chosen := self.setup.days.get("record_date")) is None:
            return self.records[-1]
        t, y = self.seen.main
        day = float(np.clip(self.seen.day_of(chosen), 1, t[-1]))
        count = float(np.interp(day, t, y))
        return day, max(count, 1.0), float(np.clip(np.log(max(count - y[0], 0) + 1) / day, 0.005, 2))

    def declare(self) -> tuple[Parameter, ...]:
        if not self.records:
            raise UserError(
                tr(
                    "SEIT needs a record day: one after day 5 of the window whose rise beats every earlier one. "
                    "Start the window before the rise, or choose another model."
                )
            )
        day, count, k = self.record
        published, disease = self.method == "published", self.seen.disease
        incubation = (
            float(np.clip(disease.incubation_days, 1, 21)) if disease.known and not disease.is_covid else 7.5
        )
        return (
            Parameter(
                "incubation_days", tr("Incubation"), "τ", tr("days"), 1, 21, "linear",
                tr("Days from infection to being infectious. 3 to 8 is usual."), incubation,
                fixed=True, allowed=(0.5, 60),
            ),
            Parameter(
                "growth_rate", tr("Growth"), "k", tr("per day"), 0.005, 2, "log",
                tr("The mean daily growth of the running total up to the record day."),
                k, fixed=published, allowed=(1e-4, 3),
            ),
            self.final_size(tr("The count that the model's 1,000 people stand for.")),
            Parameter(
                "record_date", tr("Record day"), "t", "", 0, self.seen.span, "date",
                tr("The day on which the curve is made to meet the data."), day, fixed=True,
            ),
            Parameter(
                "record_count", tr("Total on the record day"), "T", tr("people"), count / 10, count * 10, "log",
                tr("The curve's height on the record day."), count, fixed=published,
            ),
        )  # fmt: skip

    def guesses(self, rng: np.random.Generator, count: int) -> Batch:
        _, reached, k = self.record
        return {
            "final_size": self.seen.total * (1 + log_uniform(rng, 0.01, 50, count)),
            "growth_rate": k * log_uniform(rng, 0.5, 2, count),
            "record_count": np.full((count, 1), reached),
        }

    def compartments(self, p: Batch, t: Floats, kept: slice = ALL) -> Floats:
        """S, E, I and T in people, on the data's own time axis. `kept` may leave out all but T."""
        k, size = np.broadcast_arrays(p["growth_rate"], p["final_size"])
        # The slowest process is detection; ten of its time constants cover the record day.
        meets_by = min(float((10 * p["incubation_days"] / k).max()) + 60, _LONGEST)
        ahead = min(max(float((t.max() - p["record_date"]).max()), 0), 2 * meets_by)
        target = N * np.minimum(p["record_count"] / size, 0.999)
        solution = solve_seit(k, p["incubation_days"], meets_by + ahead, kept)
        low, width = np.zeros_like(target), meets_by
        for _ in range(3):
            width /= 24
            detected = solution.at(low + width * np.arange(25))[-1]
            index = np.clip((detected <= target).sum(axis=1, keepdims=True) - 1, 0, 23)
            low = low + width * index
        before, after = (np.take_along_axis(detected, index + side, axis=1) for side in (0, 1))
        meeting = low + width * np.clip((target - before) / np.maximum(after - before, 1e-300), 0, 1)
        return solution.at(t + meeting - p["record_date"]) * size / N

    def curves(self, p: Batch, t: Floats) -> Curves:
        return {self.seen.measure: self.compartments(p, t, _DETECTED)[0]}

    def figures(self, p: Batch) -> dict[str, tuple[str, Floats]]:
        return {"r0": (tr("R0 in SEIT's own sense (τ eᵏ)"), p["incubation_days"] * np.exp(p["growth_rate"]))}

    def cautions(self, free: frozenset[str]) -> list[Caution]:
        message = tr("SEIT's forecast is qualitative, and its R0 is not comparable with the other models'.")
        return [Caution(code="qualitative", message=message)]

    @property
    def uses_last_day(self) -> bool:
        return True
