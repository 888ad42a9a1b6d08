"""The parameters in force, and the unit cube in which the free ones are searched."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date

import numpy as np

from core.data.series import Floats
from core.errors import UserError
from core.fitting.settings import FitSettings
from core.models.base import HUGE, Batch, Model, Parameter
from core.models.observations import Observations
from core.text import words
from core.text.i18n import tr


def resolve(model: Model, settings: FitSettings) -> tuple[Parameter, ...]:
    """The model's parameters with the user's fixing, freeing and bounds applied."""
    declared = {q.name: q for q in model.parameters}
    for setting in settings.parameters:
        if setting.name not in declared:
            raise UserError(
                tr(
                    "The {model} model has no parameter '{setting}'. Choose {names}.",
                    model=model.label,
                    setting=setting.name,
                    names=words.listed(list(declared), "or"),
                )
            )
        q = declared[setting.name]
        value, low, high = (checked(q, x, model.seen) for x in (setting.value, setting.low, setting.high))
        if q.derived and (setting.fixed or low is not None or high is not None):
            raise UserError(
                tr(
                    "{parameter} follows from the other parameters, so it cannot be set. Set those instead.",
                    parameter=q.name,
                )
            )
        q = replace(
            q,
            fixed=q.fixed if setting.fixed is None else setting.fixed,
            default=q.default if value is None else value,
            low=q.low if low is None else max(low, min(q.low, 1e-12)) if q.scale == "log" else low,
            high=q.high if high is None else high,
        )
        if q.low >= q.high:
            raise UserError(
                tr(
                    "The lower bound of {parameter} ({low}) must be below its upper bound ({high}). Change one "
                    "of them, or fix the parameter.",
                    parameter=q.name,
                    low=show(q, q.low, model.seen),
                    high=show(q, q.high, model.seen),
                )
            )
        if q.fixed and q.default is None:
            raise UserError(tr("{parameter} is fixed but has no value. Give it one.", parameter=q.name))
        declared[q.name] = q
    return tuple(declared.values())


def checked(q: Parameter, value: float | date | None, seen: Observations) -> float | None:
    """A typed value as the model counts it, if the parameter can take it."""
    if value is None:
        return None
    if isinstance(value, date) and q.scale != "date":
        raise UserError(tr("{parameter} takes a number, not a date.", parameter=q.name))
    number = seen.day_of(value) if isinstance(value, date) else value
    low, high = (-3650.0, 7300.0) if q.scale == "date" and q.allowed[1] == HUGE else q.allowed
    if not low <= number <= high:
        given = words.day(value) if isinstance(value, date) else words.formatted(value, "g")
        name, least, most = q.name, show(q, low, seen), show(q, high, seen)
        positive, endless = 0 < low < 1e-20, high == HUGE and number < high
        if positive and endless:
            raise UserError(tr("{name} must be above 0, not {given}.", name=name, given=given))
        if positive:
            raise UserError(
                tr(
                    "{name} must be above 0 and at most {most}, not {given}.",
                    name=name,
                    most=most,
                    given=given,
                )
            )
        if endless:
            raise UserError(
                tr("{name} must be at least {least}, not {given}.", name=name, least=least, given=given)
            )
        raise UserError(
            tr(
                "{name} must be at least {least} and at most {most}, not {given}.",
                name=name,
                least=least,
                most=most,
                given=given,
            )
        )
    return number


def show(q: Parameter, value: float, seen: Observations) -> str:
    """A parameter's value as people read it."""
    return words.day(seen.date_of(value)) if q.scale == "date" else words.number(value)


def to_unit(q: Parameter, value: Floats | float) -> Floats:
    """Where a value lies in a parameter's range, from 0 to 1."""
    inside = np.clip(value, q.low, q.high)
    if q.scale == "log":
        return np.asarray(np.log(inside / q.low) / np.log(q.high / q.low))
    return np.asarray((inside - q.low) / (q.high - q.low))


def from_unit(q: Parameter, position: Floats | float) -> Floats:
    if q.scale == "log":
        return np.asarray(q.low * np.exp(position * np.log(q.high / q.low)))
    return np.asarray(q.low + position * (q.high - q.low))


class Space:
    """Maps points of the unit cube, shape (members, free parameters), to batches and back."""

    def __init__(self, parameters: Iterable[Parameter], held: Mapping[str, float] | None = None) -> None:
        inputs = [q for q in parameters if not q.derived]
        self.held = {q.name: q.default for q in inputs if q.fixed and q.default is not None} | dict(
            held or {}
        )
        self.free = [q for q in inputs if q.name not in self.held]
        self.names = [q.name for q in self.free]
        self._lows = np.array([q.low for q in self.free]).reshape(-1, 1, 1)
        self._logs = np.array([q.scale == "log" for q in self.free]).reshape(-1, 1, 1)
        spans = [np.log(q.high / q.low) if q.scale == "log" else q.high - q.low for q in self.free]
        self._spans = np.array(spans).reshape(-1, 1, 1)

    def batch(self, points: Floats) -> Batch:
        fixed = {name: np.full((len(points), 1), value) for name, value in self.held.items()}
        return fixed | dict(zip(self.names, self._values(points), strict=True))

    def rates(self, points: Floats) -> Floats:
        """How fast each value grows along its side of the cube, shape (members, free parameters)."""
        return (np.where(self._logs, self._values(points), 1.0) * self._spans)[:, :, 0].T

    def _values(self, points: Floats) -> Floats:
        """`from_unit` for all parameters at once, as a column for each."""
        gone = np.multiply(points.T[:, :, None], self._spans, order="C")
        return np.where(self._logs, self._lows * np.exp(gone * self._logs), self._lows + gone)

    def points(self, batch: Batch) -> Floats:
        members = len(next(iter(batch.values())))
        return np.hstack([np.empty((members, 0)), *(to_unit(q, batch[q.name]) for q in self.free)])

    def guesses(self, model: Model, rng: np.random.Generator, count: int) -> Floats:
        """Points from which a search may start."""
        anywhere = self.batch(rng.random((count, len(self.free))))
        drawn = anywhere | {name: v for name, v in model.guesses(rng, count).items() if name in self.names}
        with np.errstate(all="ignore"):
            drawn |= {name: v for name, v in model.scaled(drawn).items() if name in self.names}
        return np.nan_to_num(self.points(drawn), nan=0.5)
