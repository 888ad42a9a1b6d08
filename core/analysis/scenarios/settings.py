"""The user's scenarios."""

from datetime import date
from typing import Literal, Self

from pydantic import Field, model_validator

from core.errors import UserError
from core.text import words
from core.text.i18n import later, tr
from core.value import Value

NO_ACTION = later("No action")
LONGEST_RAMP = 60
Shown = Literal["", "new", "active", "cumulative", "deaths"]


class Intervention(Value):
    """One measure. It cuts transmission by a share, two thirds of which is reached after `ramp_days`.

    From `end`, transmission returns at the same pace.
    """

    start: date
    cut: float = Field(default=0.5, ge=0, le=1)
    ramp_days: float = Field(default=7, ge=0, le=LONGEST_RAMP)
    end: date | None = None

    @model_validator(mode="after")
    def _ends_after_start(self) -> Self:
        if self.end and self.end <= self.start:
            raise ValueError("a measure must end after it starts")
        return self

    def describe(self) -> str:
        cut, start = words.typed_percent(self.cut), words.day(self.start)
        if self.end:
            return tr(
                "{cut} less transmission from {start} until {end}",
                cut=cut,
                start=start,
                end=words.day(self.end),
            )
        return tr("{cut} less transmission from {start}", cut=cut, start=start)


class Scenario(Value):
    name: str = Field(min_length=1)
    measures: tuple[Intervention, ...] = ()


def name_of(scenario: Scenario) -> str:
    """As people read it. Only "No action" is not the user's own name."""
    return tr(NO_ACTION) if scenario.name == NO_ACTION else scenario.name


class Scenarios(Value):
    """`chosen` names the scenario that is being edited, whose cost of delay is shown.

    `counted` is the share of infections that become cases; None takes the project's confirmed share.
    `replace_lockdown` drops a model's own lockdown; None does so only where none of its values was fitted.
    """

    all: tuple[Scenario, ...] = ()
    chosen: str = ""
    real_population: bool = False
    counted: float | None = Field(default=None, gt=0, le=1)
    replace_lockdown: bool | None = None
    curve: Shown = ""
    log: bool = False

    @property
    def names(self) -> list[str]:
        return [one.name for one in self.all]

    @property
    def current(self) -> Scenario | None:
        return next((one for one in self.all if one.name == self.chosen), self.all[0] if self.all else None)

    def named(self, name: str) -> Scenario:
        if name not in self.names:
            known = (
                tr("Choose {names}.", names=words.listed(self.names, "or"))
                if self.all
                else tr("Add it first.")
            )
            raise UserError(words.sentences(tr("There is no scenario called '{name}'.", name=name), known))
        return self.all[self.names.index(name)]

    def putting(self, scenario: Scenario, instead_of: str | None = None) -> Self:
        """With a scenario added, or put in the place of another."""
        taken = [name.casefold() for name in (NO_ACTION, tr(NO_ACTION), *self.names) if name != instead_of]
        if scenario.name.casefold() in taken:
            raise UserError(
                tr(
                    "The name '{scenario}' is taken. Choose another for this scenario.",
                    scenario=scenario.name,
                )
            )
        kept = tuple(scenario if one.name == instead_of else one for one in self.all)
        return self.but(all=kept if instead_of in self.names else (*kept, scenario), chosen=scenario.name)
