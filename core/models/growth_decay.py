"""Decaying growth, after Alvarez, Colom and Morel, IPOL preprint, 2020."""

from datetime import date
from functools import cached_property

import numpy as np

from core.data.disease import Disease
from core.data.series import Floats
from core.errors import UserError
from core.models import delays
from core.models.base import HUGE, Batch, Caution, Curves, Model, Option, Parameter, log_uniform
from core.models.delays import Delay
from core.models.logistic import doubling_time
from core.text.i18n import later, tr

# The paper's figure for a strict lockdown, then this model's fits to ECDC's cases (see docs/models.md).
EFFECTIVENESS = (
    (later("a strict lockdown"), 1.5),
    (later("France, spring 2020"), 1.4),
    (later("Spain, spring 2020"), 1.7),
    (later("Italy, spring 2020"), 1.8),
    (later("Germany, spring 2020"), 2.6),
    (later("the United Kingdom, spring 2020"), 2.9),
    (later("the United States, spring 2020"), 3.0),
)


class GrowthDecay(Model):
    """y' = r(t) y, with r = a until t0, then a ((t1 - t) / (t1 - t0))^γ until t1, then 0.

    Reported counts are the infections y, delayed. The model's own time is the window's plus `shift`.
    """

    name = "growth-decay"
    label = later("Decaying growth")
    summary = later(
        "Growth that fades under measures, seen through reporting delays. It shows when people were infected."
    )
    equations = later(
        "y′ = r(t) y,   r = a until t0, then a ((t1 − t) / (t1 − t0))^γ;   reported counts are y, delayed"
    )
    recipe = later("weighted least squares on the running total, with any further phases fitted in turn")
    size = "decay_days"
    effort = (512, 12)
    published_intervals = "resampled"
    options = (
        Option(
            "form",
            later("Decay"),
            "power",
            later("Growth fades smoothly, or drops in two steps."),
            choices=("power", "step"),
            reshapes=True,
        ),
        Option(
            "delay",
            later("Delay from infection"),
            "automatic",
            later("Automatic follows the measure and the disease."),
            choices=("automatic", "symptoms", "death-lognormal", "death-gamma", "own-lognormal", "own-gamma"),
        ),
        Option(
            "delay_mean",
            later("Own delay: mean days"),
            "10",
            later("Used by the two 'own' delays."),
            limits=(0.5, 60),
        ),
        Option(
            "delay_sd",
            later("Own delay: spread in days"),
            "5",
            later("Its standard deviation."),
            limits=(0.2, 40),
        ),
        Option(
            "weight_power",
            later("Weight of recent days"),
            "0",
            later("The published method weighs day t by (t + 1) to this power."),
            limits=(0.0, 6),
        ),
        Option(
            "phase2_days",
            later("Days in phase 2"),
            "0",
            later("Days of the window that get a growth rate of their own."),
            limits=(0, 999),
            reshapes=True,
        ),
        Option(
            "phase3_days",
            later("Days in phase 3"),
            "0",
            later("The days after phase 2, likewise."),
            limits=(0, 999),
            reshapes=True,
        ),
    )

    @classmethod
    def first_day(cls, dates: list[date], counts: Floats) -> date | None:
        """The first day with over 10 counted two days before, after two rises of over 10% in a row."""
        rose = counts[1:] > 1.1 * counts[:-1]
        found = np.flatnonzero((counts[:-2] > 10) & rose[:-1] & rose[1:])
        return dates[found[0] + 2] if len(found) else None

    @cached_property
    def delay(self) -> tuple[Delay, ...]:
        choice, disease, deaths = self.option("delay"), self.seen.disease, self.seen.indicator == "deaths"
        if choice.startswith("own"):
            mean, sd = float(self.option("delay_mean")), float(self.option("delay_sd"))
            return (Delay("gamma" if choice == "own-gamma" else "lognormal", mean, sd),)
        if choice == "automatic" and disease.needed().but(sources=(), assumed=False) != Disease():
            onset = delays.lognormal(float(np.log(disease.incubation_days)), 0.418)
            death = Delay("gamma", disease.onset_to_death_mean, disease.onset_to_death_sd)
            return (onset, death) if deaths else (onset,)
        if choice == "death-gamma":
            return delays.DEATH_GAMMA
        to_death = choice == "death-lognormal" or (choice == "automatic" and deaths)
        return delays.DEATH_LOGNORMAL if to_death else delays.SYMPTOMS

    @cached_property
    def phase_starts(self) -> dict[int, float]:
        """The last day of the window before each further phase, by the phase's number."""
        second, third = (round(float(self.option(f"phase{n}_days"))) for n in (2, 3))
        if (
            (third and not second)
            or 0 < min(second, third or second) < 5
            or (second and second + third > self.seen.span - 10)
        ):
            raise UserError(
                tr(
                    "Each further phase needs at least 5 days, phase 3 needs a phase 2, and the first phase must "
                    "keep 10 of the window's {span:.0f} days. Shorten the phases or widen the window.",
                    span=self.seen.span + 1,
                )
            )
        starts = {2: self.seen.span - second - third, 3: self.seen.span - third}
        return {n: starts[n] for n, days in ((2, second), (3, third)) if days}

    def declare(self) -> tuple[Parameter, ...]:
        published, step = self.method == "published", self.option("form") == "step"
        span = self.phase_starts.get(2, self.seen.span)
        lead = delays.mean_days(self.delay)
        # The paper's ranges suit a spring wave of 2020, seen for up to two months. Other windows need wider.
        narrow = published and span <= 60 and not self.seen.baseline
        free_low, free_high = (10, 24) if narrow else (1, span + 4 * lead + 30)
        decay_low, decay_high = (25, 70) if narrow else (5, 6 * span + 600)
        power_low, power_high = (1, 6) if narrow else (0.5, 24)
        given = "effectiveness" in self.setup.held
        declared = [
            Parameter(
                "growth_rate",
                tr("Early growth"),
                "a",
                tr("per day"),
                0.005,
                1,
                "log",
                tr("How fast infections grow while the disease circulates freely."),
                allowed=(1e-5, 5),
            ),
            Parameter(
                "free_days",
                tr("Days of free growth"),
                "t0",
                tr("days"),
                free_low,
                free_high,
                "linear",
                tr("Days from the model's start until growth begins to fade."),
                allowed=(0, 2000),
            ),
            Parameter(
                "decay_days",
                tr("Days until growth ends"),
                "t1 − t0",
                tr("days"),
                decay_low,
                decay_high,
                "log",
                tr("Days from then until nobody more is infected."),
                allowed=(0.5, 3000),
            ),
            Parameter(
                "second_rate",
                tr("Later growth"),
                "b",
                tr("per day"),
                1e-4,
                1,
                "log",
                tr("The growth between the two steps."),
                allowed=(0, 5),
            )
            if step
            else Parameter(
                "decay_power",
                tr("Sharpness of the fall"),
                "γ",
                "",
                power_low,
                power_high,
                "log",
                tr("The larger it is, the sooner growth falls."),
                derived=given,
                allowed=(0.01, 100),
            ),
            Parameter(
                "scale",
                tr("Infected at the start"),
                "C",
                tr("people"),
                1e-8,
                100 * self.seen.total,
                "log",
                tr("Infections when the model starts."),
            ),
            Parameter(
                "shift",
                tr("Head start"),
                "s",
                tr("days"),
                -10,
                2 * lead + 30,
                "linear",
                tr("Days by which the model starts before the window."),
                round(2 * lead + 8),
                fixed=not published,
                allowed=(-100, 365),
            ),
        ]
        if not step:
            declared.append(
                Parameter(
                    "effectiveness",
                    tr("Effectiveness of measures"),
                    "M",
                    "",
                    0.2,
                    20,
                    "log",
                    tr(
                        "Growth still to come once measures begin; smaller is better. Fix it from a similar place."
                    ),
                    derived=not given,
                    allowed=(0.01, 30),
                    presets=EFFECTIVENESS,
                )
            )
        for n in self.phase_starts:
            declared += [
                Parameter(
                    f"growth_rate_{n}",
                    tr("Phase {n}: growth", n=n),
                    f"a{n}",
                    tr("per day"),
                    1e-5,
                    0.5,
                    "log",
                    tr("Growth when this phase starts."),
                ),
                Parameter(
                    f"decay_days_{n}",
                    tr("Phase {n}: days until growth ends", n=n),
                    f"t1({n})",
                    tr("days"),
                    10,
                    400,
                    "log",
                    tr("Days from the start of this phase until nobody more is infected."),
                ),
                Parameter(
                    f"decay_power_{n}",
                    tr("Phase {n}: sharpness", n=n),
                    f"γ{n}",
                    "",
                    0.5,
                    12,
                    "log",
                    tr("The larger it is, the sooner growth falls."),
                ),
            ]
        return tuple(declared)

    def guesses(self, rng: np.random.Generator, count: int) -> Batch:
        rate = log_uniform(rng, 0.03, 0.4, count)
        return {"growth_rate": rate, "second_rate": rate * log_uniform(rng, 0.03, 0.7, count)}

    def scaled(self, p: Batch) -> Batch:
        """The counts are proportional to C, so its least-squares value has a closed form."""
        t, y = self.seen.main
        first = t <= self.phase_starts.get(2, np.inf)
        unit = self.curves(p | {"scale": np.ones_like(p["scale"])}, t[first])[self.seen.measure]
        return {"scale": (unit @ y[first] / np.maximum((unit**2).sum(axis=1), 1e-300))[:, None]}

    def derive(self, p: Batch) -> Batch:
        if self.option("form") == "step":
            return {}
        growth = p["growth_rate"] * p["decay_days"]
        if "effectiveness" in self.setup.held:
            return {"decay_power": np.maximum(growth / p["effectiveness"] - 1, 0.0)}
        return {"effectiveness": growth / (p["decay_power"] + 1)}

    def log_growth(self, p: Batch, time: Floats) -> Floats:
        """ln(y / C) at times of the model's own."""
        p = p | self.derive(p)
        time = np.maximum(time, 0)
        lead = delays.mean_days(self.delay)
        begins = [np.maximum(start + p["shift"] - lead, 0) for start in self.phase_starts.values()]
        until = [np.minimum(time, begin) for begin in begins] + [time]
        total = p["growth_rate"] * np.minimum(until[0], p["free_days"])
        if self.option("form") == "step":
            total = total + p["second_rate"] * np.clip(until[0] - p["free_days"], 0, p["decay_days"])
        else:
            total = total + _faded(p, "", until[0] - p["free_days"])
        for n, begin, end in zip(self.phase_starts, begins, until[1:], strict=True):
            total = total + _faded(p, f"_{n}", end - begin)
        return total

    def infections(self, p: Batch, time: Floats) -> Floats:
        """y at times of the model's own."""
        return np.minimum(p["scale"] * np.exp(np.minimum(self.log_growth(p, time), 100)), HUGE)

    def curves(self, p: Batch, t: Floats) -> Curves:
        over = (p["free_days"] + p["decay_days"]).max()
        for n, start in self.phase_starts.items():
            over = max(over, (start + p["shift"] + p[f"decay_days_{n}"]).max())
        time = np.clip(t + p["shift"], 0, over + 200)
        days = int(time.max()) + 3
        infected = np.diff(self.infections(p, np.arange(days + 1.0)), axis=1)
        return {self.seen.measure: _between_days(delays.reported(infected, self.delay), time)}

    def figures(self, p: Batch) -> dict[str, tuple[str, Floats]]:
        """R0 by the Euler-Lotka equation, for a gamma serial interval and for one that never varies.

        The paper's own rule, a times 7 to 14 days, suits only fast growth of COVID-19.
        """
        rate, disease = p["growth_rate"], self.seen.disease
        found = {"doubling_days": doubling_time(rate)}
        if not (disease.known and disease.has_r):
            return found
        shape = (disease.serial_mean / disease.serial_sd) ** 2
        low, high = (1 + rate * disease.serial_mean / shape) ** shape, np.exp(rate * disease.serial_mean)
        if self.method == "published" and disease.is_covid:
            low, high = np.where(7 * rate > 1, 7 * rate, low), np.where(7 * rate > 1, 14 * rate, high)
        return found | {
            "r0_low": (tr("R0 at the start, at least"), low),
            "r0_high": (tr("R0 at the start, at most"), high),
        }

    def cautions(self, free: frozenset[str]) -> list[Caution]:
        message = tr(
            "The best fit rests on the effectiveness that you fixed. The ranges do not, since it may "
            "differ here."
        )
        return [Caution(code="borrowed-value", message=message)] if "effectiveness" in self.setup.held else []

    def weights(self, t: Floats) -> Floats:
        return (t + 1) ** float(self.option("weight_power"))

    def stages(self) -> list[tuple[frozenset[str], float]]:
        if not self.phase_starts:
            return []
        later = [
            frozenset(q.name for q in self.parameters if q.name.endswith(f"_{n}")) for n in self.phase_starts
        ]
        first = frozenset(q.name for q in self.parameters).difference(*later)
        return list(zip([first, *later], [*self.phase_starts.values(), self.seen.span], strict=True))

    @property
    def uses_last_day(self) -> bool:
        return bool(self.phase_starts)


def _faded(p: Batch, suffix: str, elapsed: Floats) -> Floats:
    """The integral of a growth rate that fades to zero, over the days elapsed since it began to."""
    rate, days, power = (p[name + suffix] for name in ("growth_rate", "decay_days", "decay_power"))
    return rate * days / (power + 1) * (1 - (1 - np.clip(elapsed / days, 0, 1)) ** (power + 1))


def _between_days(daily: Floats, time: Floats) -> Floats:
    """Cubic interpolation along each row, so that the loss is smooth in the shift."""
    time = np.broadcast_to(time, (len(daily), time.shape[-1]))
    whole = time.astype(int)
    a, b, c, d = (np.take_along_axis(daily, np.maximum(whole + side, 0), axis=1) for side in (-1, 0, 1, 2))
    s = time - whole
    return np.maximum(b + s * (c - a + s * (2 * a - 5 * b + 4 * c - d + s * (3 * (b - c) + d - a))) / 2, 0)
