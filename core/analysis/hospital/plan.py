"""Hospital demand, and its risk against each capacity."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from core.analysis.hospital.cases import Cases
from core.analysis.hospital.demand import Demand, Risk, demand, risk
from core.analysis.hospital.matching import Matched, Past, match
from core.analysis.hospital.settings import UNITS, Hospital
from core.data.disease import Disease
from core.data.series import Series


@dataclass(frozen=True, eq=False)
class Plan:
    cases: Cases
    past: Past
    matched: Matched
    demand: Demand
    capacity: dict[str, int]
    risks: dict[str, Risk]  # only where the demand rests on no placeholder
    placeholders: dict[
        str, tuple[str, ...]
    ]  # by unit, the fields of `Care` that were neither typed nor fitted

    @property
    def from_admissions(self) -> bool:
        return self.cases.series.indicator == "admissions"

    def rising(self, unit: str) -> bool:
        """Whether the expected demand is still rising on the last day."""
        middle = np.median(self.demand.occupancy[unit][:, [0, -8, -1]], axis=0)
        return bool(middle[-1] > middle[:-1].max())


def plan_for(cases: Cases, measures: Mapping[str, Series], hospital: Hospital, disease: Disease) -> Plan:
    """Reported admissions are all admitted, on the day of their report."""
    care, admitted = hospital.care, cases.series.indicator == "admissions"
    if admitted:
        care = care.but(admitted=1.0, admission_days=0.0)
    elif care.admission_days is None:
        disease.needed()
    past = Past.of(cases.series, measures, cases.as_of)
    if not (
        disease.is_covid
        or "intensive" in hospital.typed
        or ("icu" in past.reported and hospital.match != "none")
    ):
        care = care.but(intensive=0.0)  # the default is COVID-19's, and would lengthen every stay
    matched = match(past, care, disease, hospital.match)
    needed = demand(past, matched, disease, cases.future, cases.what_if)
    capacity = hospital.capacity(cases.series.region).typed
    placeholders = _placeholders(hospital.typed, matched, admitted)
    risks = {
        unit: risk(needed.dates, needed.occupancy[unit], size)
        for unit, size in capacity.items()
        if not placeholders[unit]
    }
    return Plan(cases, past, matched, needed, capacity, risks, placeholders)


def _placeholders(typed: set[str], matched: Matched, admitted: bool) -> dict[str, tuple[str, ...]]:
    """Reported occupancy of a unit stands in for every share that leads to it."""
    known = typed | set(matched.fitted)
    beds = () if "admitted" in matched.fitted else ("ward_days",) if admitted else ("admitted",)
    icu = () if "intensive" in matched.fitted else ("intensive",) if admitted else (*beds, "intensive")
    needs = {"beds": beds, "icu": icu, "ventilators": (*icu, "ventilated")}
    return {unit: tuple(name for name in needs[unit] if name not in known) for unit in UNITS}
