"""What every model declares. Tables, sliders, flags, fitting and reports are generated from it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import ClassVar, Literal

import numpy as np

from core.data.series import Floats
from core.errors import UserError
from core.models.observations import Observations
from core.text.i18n import later, tr
from core.value import Value, Wording

Method = Literal["counts", "published"]
Batch = dict[str, Floats]  # each parameter as a column, shape (members, 1)
Curves = dict[str, Floats]  # each measure, shape (members, times)

HUGE = 1e13  # where a curve that never levels off is cut, to stay finite


class Caution(Value):
    """Something that a reader of the result should know."""

    code: str
    message: Wording


@dataclass(frozen=True)
class Parameter:
    """`low` and `high` bound the search and the slider. A date counts days from the window's first day.

    A `fixed` parameter stays at `default` unless freed. A `derived` one follows from the others.
    `allowed` bounds what may be typed, where that is wider than the search. `presets` are values borrowed
    from elsewhere: fixing such a parameter shapes the best fit, but intervals do not rely on it.
    """

    name: str
    label: str
    symbol: str
    unit: str
    low: float
    high: float
    scale: Literal["log", "linear", "date"]
    help: str
    default: float | None = None
    fixed: bool = False
    derived: bool = False
    allowed: tuple[float, float] = (1e-30, HUGE)
    presets: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class Option:
    """A choice that is not fitted: one of `choices`, a number within `limits`, or a list of names.

    Whole-number limits make it a whole number.
    """

    name: str
    label: str
    default: str
    help: str
    choices: tuple[str, ...] = ()
    limits: tuple[float, float] | None = None
    lists: Literal["", "regions", "measures"] = ""
    reshapes: bool = False  # whether it changes which parameters there are


@dataclass(frozen=True)
class Setup:
    """The user's choices that shape a model. `held` names the parameters that the user has fixed."""

    method: Method = "published"
    options: Mapping[str, str] = field(default_factory=dict)
    held: frozenset[str] = frozenset()
    days: Mapping[str, date] = field(default_factory=dict)  # the dates that the user gave to parameters


class Model(ABC):
    """A model laid over one window of observations."""

    name: ClassVar[str]
    label: ClassVar[str]
    summary: ClassVar[str]  # when to use it, in one sentence
    equations: ClassVar[str]
    following: ClassVar[
        Mapping[str, tuple[str, ...]]
    ] = {}  # for a parameter, those that are read off from it
    recipe: ClassVar[str] = later("least squares on the running totals")  # how the paper fits it
    options: ClassVar[tuple[Option, ...]] = ()
    size: ClassVar[str] = "final_size"  # the parameter that sets how large the wave is
    effort: ClassVar[tuple[int, int]] = (96, 3)  # guesses drawn, and how many of the best are refined
    sketch: ClassVar[float] = 1e-5  # the solver's tolerance under a drag, for errors of about a pixel
    # The paper's own Student-t intervals, refits of resampled counts where it has none, or no intervals.
    published_intervals: ClassVar[Literal["jacobian", "resampled", ""]] = ""
    searched: ClassVar[bool] = True  # False where the first guess is the answer

    def __init__(self, seen: Observations, setup: Setup) -> None:
        self.seen = seen
        self.setup = setup

    @classmethod
    def measure_for(cls, wanted: str, levels: Mapping[str, bool]) -> str:
        """The running total to fit when the user looks at `wanted`. `levels` has the region's measures."""
        if levels[wanted]:
            raise UserError(
                tr(
                    "A fitted model follows a running total, and '{wanted}' is a level or a rate, which cannot "
                    "be added up. Choose a count such as cases or deaths, or use the forecast for this measure.",
                    wanted=wanted,
                )
            )
        return wanted

    @classmethod
    def first_day(cls, dates: list[date], counts: Floats) -> date | None:
        """The day on which the paper starts a first wave's window, if it has a rule for that."""
        return None

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        return self.declare()

    @abstractmethod
    def declare(self) -> tuple[Parameter, ...]:
        """The parameters, with ranges that suit the observations."""

    @abstractmethod
    def guesses(self, rng: np.random.Generator, count: int) -> Batch:
        """Plausible values for the global search. A parameter left out is drawn from its whole range."""

    @abstractmethod
    def curves(self, p: Batch, t: Floats) -> Curves:
        """The running totals and levels of every member of the batch at the times `t`."""

    def jacobian(self, p: Batch, t: Floats) -> tuple[Floats, Batch] | None:
        """For a model of one curve: that curve (members, times), and its derivative by each parameter.

        It only makes fits faster.
        """
        return None

    def slopes(self, p: Batch, t: Floats) -> tuple[Floats, Batch] | None:
        """The name under which `jacobian` was released."""
        return self.jacobian(p, t)

    def scaled(self, p: Batch) -> Batch:
        """Better guesses for those parameters that can be worked out once the others are drawn."""
        return {}

    def derive(self, p: Batch) -> Batch:
        """The values of the derived parameters."""
        return {}

    def carry_on(self, p: Batch, t: Floats, curves: Curves, last_day: Floats) -> Curves:
        """The curves after each member's `last_day`, restarted from what had been counted by then."""
        restarted = {}
        for measure in self.counted:
            day, count, reached = self.last_report(measure, t, curves, last_day)
            onward = np.maximum(curves[measure] - reached, 0) + count
            restarted[measure] = np.where(t >= day, onward, curves[measure])
        return curves | restarted

    def last_report(
        self, measure: str, t: Floats, curves: Curves, last_day: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Columns: the time of the last report up to `last_day`, its count, and the curve's value then."""
        track = self.seen.tracks[measure]
        last = np.maximum(np.searchsorted(track.t, last_day, side="right") - 1, 0)
        reached = curves[measure][np.arange(len(last)), np.searchsorted(t, track.t[last])]
        return track.t[last, None], track.y[last, None], reached[:, None]

    def figures(self, p: Batch) -> dict[str, tuple[str, Floats]]:
        """Other figures that follow from the parameters, by name, each with its label."""
        return {}

    def cautions(self, free: frozenset[str]) -> list[Caution]:
        """What the model had to assume, and its own limits."""
        return []

    def stages(self) -> list[tuple[frozenset[str], float]]:
        """Groups of parameters that the paper fits in turn, each with the last day that it sees."""
        return []

    @property
    def method(self) -> Method:
        """The method in force. Some models have only their paper's."""
        return self.setup.method

    @property
    def squared(self) -> tuple[str, ...]:
        """The series that enter the sum of squares."""
        return (self.seen.measure,)

    @property
    def counted(self) -> tuple[str, ...]:
        """The running totals whose rises enter the likelihood."""
        return (self.seen.measure,)

    @property
    def peak_measure(self) -> str:
        """Whose peak is reported: that of a level itself, or that of a running total's daily rise."""
        return self.seen.measure

    @property
    def uses_last_day(self) -> bool:
        """Whether the model reads values off the end of its window, so another cut-off is another model."""
        return False

    def weights(self, t: Floats) -> Floats:
        """The weight of each day in the paper's sum of squares."""
        return np.ones_like(t)

    def option(self, name: str) -> str:
        return self.setup.options.get(name) or next(o.default for o in self.options if o.name == name)

    def final_size(self, description: str) -> Parameter:
        """The parameter that most models share: how many the wave will reach in all."""
        low, high = self.seen.size_range()
        return Parameter(
            "final_size", tr("Size of the wave"), "K", tr("people"), low, high, "log", description
        )


def log_uniform(rng: np.random.Generator, low: float, high: float, count: int) -> Floats:
    """A column of draws, spread evenly over the orders of magnitude between two values."""
    return low * (high / low) ** rng.random((count, 1))


def batch_of(values: Mapping[str, float]) -> Batch:
    """A batch with one member."""
    return {name: np.array([[value]], dtype=float) for name, value in values.items()}
