"""The user's shares, stays and capacities."""

from typing import Literal, Self

from pydantic import Field

from core.text.i18n import later
from core.value import Value

UNITS = {"beds": later("Hospital beds"), "icu": later("Intensive care"), "ventilators": later("Ventilators")}
NOUNS = {
    "beds": later("hospital beds"),
    "icu": later("intensive-care beds"),
    "ventilators": later("ventilators"),
}
LONGEST_STAY = 60
Match = Literal["shares", "stays", "none"]
Source = Literal["forecast", "fit", "scenario"]

SHARES = {
    "admitted": later("Cases admitted"),
    "intensive": later("Admitted who need intensive care"),
    "ventilated": later("In intensive care who need a ventilator"),
}
DAYS = {
    "admission_days": later("From report to admission"),
    "ward_days": later("Stay on a ward"),
    "wait_days": later("On a ward before intensive care"),
    "icu_days": later("Stay in intensive care"),
    "ventilator_days": later("Time on a ventilator"),
    "after_days": later("On a ward after intensive care"),
}


class Care(Value):
    """The paths of patients through hospital. Days are means. The defaults are assumptions, not findings.

    With no `admission_days`, it follows from the disease's time from symptoms to admission.
    """

    admitted: float = Field(default=0.15, ge=0, le=1)
    intensive: float = Field(default=0.2, ge=0, le=1)
    ventilated: float = Field(default=0.7, ge=0, le=1)
    admission_days: float | None = Field(default=None, ge=0, le=LONGEST_STAY)
    ward_days: float = Field(default=10, ge=1, le=LONGEST_STAY)
    wait_days: float = Field(default=2, ge=0, le=LONGEST_STAY)
    icu_days: float = Field(default=10, ge=1, le=LONGEST_STAY)
    ventilator_days: float = Field(default=8, ge=1, le=LONGEST_STAY)
    after_days: float = Field(default=4, ge=0, le=LONGEST_STAY)


class Capacity(Value):
    """What one region has for this disease. `beds` includes those in intensive care."""

    region: str
    beds: int | None = Field(default=None, ge=0)
    icu: int | None = Field(default=None, ge=0)
    ventilators: int | None = Field(default=None, ge=0)

    @property
    def typed(self) -> dict[str, int]:
        return {unit: size for unit in UNITS if (size := getattr(self, unit)) is not None}


class Hospital(Value):
    """`source` is where future cases come from. `match` is what is fitted to reported occupancy."""

    source: Source = "forecast"
    scenario: str = ""
    care: Care = Care()
    match: Match = "shares"
    capacities: tuple[Capacity, ...] = ()
    # The fields of `care` that were typed, and happen to equal their defaults.
    confirmed: tuple[str, ...] = ()

    @property
    def typed(self) -> set[str]:
        """The fields of `care` that are the user's own."""
        return {name for name, value in self.care if value != getattr(Care(), name)} | set(self.confirmed)

    def with_care(self, **typed: float | str) -> Self:
        care = self.care.but(**typed)
        same = (name for name in (*self.confirmed, *typed) if getattr(care, name) == getattr(Care(), name))
        return self.but(care=care, confirmed=tuple(dict.fromkeys(same)))

    def capacity(self, region: str) -> Capacity:
        return next((one for one in self.capacities if one.region == region), Capacity(region=region))

    def with_capacity(self, region: str, unit: str, size: int | None) -> Self:
        changed = self.capacity(region).but(**{unit: size})
        others = tuple(one for one in self.capacities if one.region != region)
        return self.but(capacities=(*others, changed) if changed.typed else others)
