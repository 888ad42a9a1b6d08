"""SIRD, after Fanelli and Piazza, Chaos, Solitons & Fractals, 2020."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import numpy as np

from core.data.series import Floats
from core.errors import UserError
from core.models.base import HUGE, Batch, Caution, Curves, Model, Parameter, log_uniform
from core.models.integrate import integrate
from core.text.i18n import later, tr

FROM_ZERO = (0.0, HUGE)


def solve_sird(
    p: Batch,
    t: Floats,
    contact: Callable[[Floats], Floats] | None = None,
    breaks: Floats | None = None,
) -> tuple[Floats, Floats, Floats]:
    """Active cases, recoveries and deaths, each (members, times). `contact` is the share of transmission left.

    The state is ln(I / c) and ln(1 + X / c), where X is the days of illness so far, and with `contact` also
    ln(S / S0). With c = I0 / growth, both are straight lines until the pool runs low. So steps are long, and no
    count can turn negative.
    """
    rate, leaving = p["infection_rate"], p["recovery_rate"] + p["death_rate"]
    transmission = rate * p["susceptible"]
    growth = np.maximum(np.abs(transmission - leaving), 0.05)
    unit = np.maximum(p["initial_infected"], 1e-12) / growth
    columns = np.empty((5, max(len(column) for column in p.values()), 1))
    for at, column in enumerate((-rate * unit, transmission, leaving, p["lag_days"], growth)):
        columns[at] = column
    use, transmission, leaving, start, growth = columns[:, :, 0]

    def derivatives(time: Floats, y: Sequence[Floats], out: Sequence[Floats]) -> None:
        rise, pace, log_ill, log_days = out[0], out[1], y[0], y[1]
        np.exp(np.subtract(log_ill, log_days, pace), pace)
        if contact is None:  # then ln(S / S0) is -r X, and needs no equation of its own
            np.expm1(log_days, rise)
            rise *= use
            np.exp(rise, rise)
            rise *= transmission
        else:
            left = contact(time)
            np.multiply(np.exp(log_ill), use * left, out[2])
            np.multiply(np.exp(y[2]), transmission * left, rise)
        rise -= leaving

    state = np.zeros((2 if contact is None else 3, len(start)))
    state[0], end = np.log(growth), float(t.max())
    solution = integrate(derivatives, state, start, end, 1.0, breaks, 1 / growth, slice(2))
    log_ill, log_days = solution.at(t)
    ill_days = unit * np.expm1(log_days)
    return (
        unit * np.exp(log_ill),
        p["initial_recovered"] + p["recovery_rate"] * ill_days,
        p["initial_deaths"] + p["death_rate"] * ill_days,
    )


class Sird(Model):
    """S' = -r S I, I' = r S I - (a + d) I, R' = a I, D' = d I."""

    name = "sird"
    label = "SIRD"
    summary = later("Follows people from ill to recovered or dead, so it tells how many are ill at once.")
    equations = "S′ = −r S I,   I′ = r S I − (a + d) I,   R′ = a I,   D′ = d I"
    recipe = later("unweighted least squares on active cases, recoveries and deaths together")
    size = "susceptible"
    effort = (96, 2)
    sketch = 1e-7  # new cases are a small difference between large counts

    @classmethod
    def measure_for(cls, wanted: str, levels: Mapping[str, bool]) -> str:
        if wanted not in ("active", "deaths", "recovered"):
            return super().measure_for(wanted, levels)
        if "cases" not in levels:
            raise UserError(
                tr("The {model} model needs cases. Open them too, or choose another model.", model=cls.label)
            )
        return "cases"

    def knows(self, measure: str) -> bool:
        return measure in self.seen.tracks

    @cached_property
    def first_row(self) -> tuple[float, float, float]:
        """Active cases, recoveries and deaths on the window's first day."""
        cases, active, recovered, deaths = (
            float(np.interp(0, *self.seen.tracks[measure])) if self.knows(measure) else 0.0
            for measure in (self.seen.measure, "active", "recovered", "deaths")
        )
        if not self.knows("active"):
            active = self.seen.carried
            recovered = cases - active - deaths
        return max(active, 0.0), max(recovered, 0.0), max(deaths, 0.0)

    def declare(self) -> tuple[Parameter, ...]:
        if not self.knows("active") and "recovery_rate" not in self.setup.held:
            self.seen.disease.needed()
        low, high = self.seen.size_range()
        active, recovered, deaths = self.first_row
        most = max(self.seen.total, 2 * active)
        return (
            Parameter(
                "infection_rate", tr("Infection rate"), "r", tr("per person per day"), 1e-3 / high, 5 / low, "log",
                tr("The daily chance that one ill person infects one given susceptible person."),
            ),
            Parameter(
                "recovery_rate", tr("Recovery rate"), "a", tr("per day"), 1e-5, 1, "log",
                tr("The share of the ill who recover each day."),
                1 / self.seen.days_ill, fixed=not self.knows("active"), allowed=(0, 10),
            ),
            Parameter(
                "death_rate", tr("Death rate"), "d", tr("per day"), 1e-7, 1, "log",
                tr("The share of the ill who die each day."),
                0.0, fixed=not self.knows("deaths"), allowed=(0, 10),
            ),
            Parameter(
                "susceptible", tr("People within reach"), "S0", tr("people"), low, high, "log",
                tr("The pool that the outbreak will reach. It is fitted, and is not the population."),
            ),
            Parameter(
                "initial_infected", tr("Ill on the first day"), "I0", tr("people"), 1e-4, most, "log",
                tr("Active cases when the model starts."),
                active, fixed=self.method == "published" and active >= 1,
            ),
            Parameter(
                "initial_recovered", tr("Recovered at the start"), "R(0)", tr("people"), 0, most, "linear",
                tr("Recoveries when the model starts."), recovered, fixed=True, allowed=FROM_ZERO,
            ),
            Parameter(
                "initial_deaths", tr("Deaths at the start"), "D(0)", tr("people"), 0, most, "linear",
                tr("Deaths when the model starts."), deaths, fixed=True, allowed=FROM_ZERO,
            ),
            Parameter(
                "lag_days", tr("Earlier start"), "lag", tr("days"), -60, 0, "linear",
                tr("Moves the model's start into the past: −10 starts it ten days before the window."),
                0.0, fixed=True, allowed=(-365, 0),
            ),
        )  # fmt: skip

    def guesses(self, rng: np.random.Generator, count: int) -> Batch:
        seen = self.seen
        ill = seen.tracks["active"] if self.knows("active") else None
        ill_days = np.trapezoid(ill.y, ill.t) if ill else min(seen.days_ill, seen.span / 4) * seen.total
        rates = {
            name: log_uniform(rng, 0.8, 1.25, count)
            * max(np.ptp(seen.tracks[measure].y), 0.1)
            / max(ill_days, 1)
            for name, measure in (("recovery_rate", "recovered"), ("death_rate", "deaths"))
            if self.knows(measure)
        }
        active, recovered, deaths = self.first_row
        return {
            **rates,
            "susceptible": seen.total * (1 + log_uniform(rng, 0.01, 10, count)),
            "initial_infected": max(active, 1) * log_uniform(rng, 0.3, 10, count),
            "initial_recovered": np.full((count, 1), recovered),
            "initial_deaths": np.full((count, 1), deaths),
            "lag_days": -log_uniform(rng, 0.5, 15, count),
            # stands in for the early growth until `scaled` has the other values
            "infection_rate": log_uniform(rng, 0.7, 1.7, count),
        }

    def scaled(self, p: Batch) -> Batch:
        """Grow at about the pace that takes the first count to half of the count so far."""
        t, y = self.seen.main
        half = np.maximum(t[np.argmax(y >= self.seen.total / 2)] - p["lag_days"], 1)
        growth = np.log(2 + self.seen.total / 2 / np.maximum(p["initial_infected"], 1e-4)) / half
        return {
            "infection_rate": (p["infection_rate"] * growth + p["recovery_rate"] + p["death_rate"])
            / p["susceptible"]
        }

    def solve(self, p: Batch, t: Floats) -> tuple[Floats, Floats, Floats]:
        return solve_sird(p, t)

    def curves(self, p: Batch, t: Floats) -> Curves:
        active, recovered, deaths = self.solve(p, t)
        # People who fell ill in an earlier wave are active at the start, but are not this wave's cases.
        earlier = sum(self.first_row) - float(self.seen.main.y[0])
        curves = {self.seen.measure: active + recovered + deaths - earlier, "active": active}
        if self.knows("deaths") or np.any(p["death_rate"] > 0):
            curves["deaths"] = deaths
        return curves | {"recovered": recovered}

    def carry_on(self, p: Batch, t: Floats, curves: Curves, last_day: Floats) -> Curves:
        """Those who are ill beyond the model's count, or short of it, leave at the model's own rates."""
        restarted = super().carry_on(p, t, curves, last_day)
        if not self.knows("active"):
            return restarted
        day, count, reached = self.last_report("active", t, curves, last_day)
        leaving = np.maximum(p["recovery_rate"] + p["death_rate"], 1e-12)
        gap = np.maximum(count, 0) - reached
        gone = -gap * np.expm1(-leaving * np.maximum(t - day, 0))
        return restarted | {
            "active": np.maximum(curves["active"] + (t >= day) * (gap - gone), 0),
            "recovered": restarted["recovered"] + gone * p["recovery_rate"] / leaving,
            "deaths": restarted["deaths"] + gone * p["death_rate"] / leaving,
        }

    def figures(self, p: Batch) -> dict[str, tuple[str, Floats]]:
        transmission = p["infection_rate"] * p["susceptible"]
        leaving = np.maximum(p["recovery_rate"] + p["death_rate"], 1e-12)
        return {
            "r0": (tr("R0: people infected by one case at the start"), transmission / leaving),
            "transmission": (tr("Infections per case per day at the start (r × S0)"), transmission),
        }

    def cautions(self, free: frozenset[str]) -> list[Caution]:
        assumed, chosen = [], free | self.setup.held
        if not self.knows("active") and "recovery_rate" not in chosen:
            message = tr(
                "The data has no usable recoveries, so the recovery rate is assumed: {days_ill:g} days of "
                "illness. The number ill at once rests on that. Set the rate if you know it.",
                days_ill=self.seen.days_ill,
            )
            assumed.append(Caution(code="assumed-rate", message=message))
        if not self.knows("deaths") and "death_rate" not in chosen:
            message = tr(
                "The data has no deaths, so the death rate is assumed to be zero and no deaths are forecast. "
                "Set the death rate to get them."
            )
            assumed.append(Caution(code="assumed-no-deaths", message=message))
        return assumed

    @property
    def squared(self) -> tuple[str, ...]:
        return ("active", "recovered", "deaths") if self.knows("active") else self.counted

    @property
    def counted(self) -> tuple[str, ...]:
        return (self.seen.measure, *(measure for measure in ("recovered", "deaths") if self.knows(measure)))

    @property
    def peak_measure(self) -> str:
        return "active"
