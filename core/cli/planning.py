"""The options for scenarios, hospital demand and groups, shared by the commands that plan ahead."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from pydantic import ValidationError

from core.analysis.forecast.settings import MOST_MONTHS, MOST_WEEKS
from core.analysis.hospital.settings import DAYS, SHARES, Hospital
from core.analysis.scenarios.settings import Intervention, Scenario, Scenarios
from core.cli.inputs import Inputs
from core.cli.options import flag_parameters, iso_date
from core.data.groups import make_group
from core.data.names import fold
from core.errors import UserError
from core.project import Project, start_project
from core.text import words

_MEASURE = "NAME=START,CUT[,DAYS[,END]]"
_CAPACITIES = {"beds": "beds", "icu_beds": "icu", "ventilators": "ventilators"}
_OPTIONS: dict[str, tuple[Any, str, str]] = {
    "scenario": (
        list[str],
        _MEASURE,
        "A measure, such as Lockdown=2020-03-08,50%,7: its start, cut in transmission, days to take effect "
        "and end. Repeat a name to give it more measures.",
    ),
    "delay_of": (str, "NAME", "The scenario whose cost of delay is shown. Left out, the first."),
    "real_population": (bool, "", "Run scenarios on the real population, from the current growth rate."),
    "counted_share": (str, "SHARE", "With --real-population: the share of infections that become cases."),
    "own_lockdown": (str, "keep|replace", "What scenarios do with the lockdown of the sird-lockdown model."),
    "demand_from": (str, "forecast|fit|NAME", "Where the hospitals' future cases come from. NAME is a scenario."),
    "ahead": (int, "N", "Weeks, or for monthly data months, of the outlook that hospital demand covers."),
    "care": (list[str], "NAME=VALUE", f"A share or a mean in days: {words.listed([*SHARES, *DAYS], 'or')}."),
    "match": (str, "shares|stays|none", "Fit the shares to reported occupancy, the stays too, or neither."),
    "beds": (list[str], "[REGION=]N", "Hospital beds for this disease, those in intensive care included."),
    "icu_beds": (list[str], "[REGION=]N", "Intensive-care beds for this disease."),
    "ventilators": (list[str], "[REGION=]N", "Ventilators for this disease."),
    "group": (list[str], "NAME=A;B;...", "Sum regions into a group, which --region can then name."),
}  # fmt: skip


@dataclass(frozen=True)
class PlanningFlags:
    """The planning options as typed. Those left out change nothing."""

    given: dict[str, Any]

    def apply(self, project: Project) -> Project:
        project = self.grouped(project)
        scenarios = self._scenarios(project.scenarios)
        if (ahead := self.given["ahead"]) is not None:
            name, most = (
                ("months", MOST_MONTHS) if project.series.period.unit == "month" else ("weeks", MOST_WEEKS)
            )
            if not 1 <= ahead <= most:
                raise UserError(f"--ahead must be 1 to {most} {name} for this data, not {ahead}.")
            project = project.but(forecast=project.forecast.but(**{name: ahead}))
        return project.but(scenarios=scenarios, hospital=self._hospital(project, scenarios))

    def grouped(self, project: Project) -> Project:
        """The project with the groups alone, as it must be before a region is looked up."""
        for name, regions in self._groups().items():
            others = project.but(groups=tuple(one for one in project.groups if one.name != name))
            project = others.but(groups=(*others.groups, make_group(others.dataset, name, regions)))
        return project

    def start(self, inputs: Inputs, region: str | None) -> Project:
        """A project on the inputs, for a region that may be one of the groups."""
        groups = {fold(name): regions for name, regions in self._groups().items()}
        about = tuple(one for name in inputs.regions for one in groups.get(fold(name), [name]))
        inputs = replace(inputs, regions=about)
        if inputs.saved:
            project = self.grouped(inputs.start(None))
            return project.showing(project.dataset.find_region(region)) if region else project
        project = self.grouped(start_project(inputs.load()))
        return start_project(
            project.data, project.dataset.find_region(region), inputs.measure, groups=project.groups
        )

    def _groups(self) -> dict[str, list[str]]:
        return {
            " ".join(name.split()): [part.strip() for part in regions.split(";") if part.strip()]
            for name, regions in self._pairs("group")
        }

    def _pairs(self, flag: str) -> list[tuple[str, str]]:
        split = [(text, *text.partition("=")[::2]) for text in self.given[flag] or ()]
        for text, name, value in split:
            if not (name.strip() and value.strip()):
                raise UserError(f"--{flag} needs {_OPTIONS[flag][1]}, not '{text}'.")
        return [(name.strip(), value.strip()) for _, name, value in split]

    def _scenarios(self, scenarios: Scenarios) -> Scenarios:
        flags, chosen = self.given, scenarios.chosen
        measures: dict[str, list[Intervention]] = {}
        for name, text in self._pairs("scenario"):
            measures.setdefault(name, []).append(_intervention(text))
        for name, listed in measures.items():
            known = name if name in scenarios.names else None
            scenarios = scenarios.putting(Scenario(name=name, measures=tuple(listed)), known)
        changes: dict[str, Any] = {
            "chosen": scenarios.named(flags["delay_of"]).name if flags["delay_of"] else chosen
        }
        if flags["real_population"]:
            changes["real_population"] = True
        if flags["counted_share"]:
            changes["counted"] = _share(flags["counted_share"], "--counted-share")
            if not changes["counted"]:
                raise UserError("--counted-share must be above zero.")
        if flags["own_lockdown"]:
            changes["replace_lockdown"] = self._one_of("own_lockdown") == "replace"
        return scenarios.but(**changes)

    def _hospital(self, project: Project, scenarios: Scenarios) -> Hospital:
        flags, hospital = self.given, project.hospital
        if (source := flags["demand_from"]) in ("forecast", "fit"):
            hospital = hospital.but(source=source)
        elif source:
            hospital = hospital.but(source="scenario", scenario=scenarios.named(source).name)
        if flags["match"]:
            hospital = hospital.but(match=self._one_of("match"))
        for name, text in self._pairs("care"):
            if name not in SHARES | DAYS:
                raise UserError(f"--care has no '{name}'. Choose {words.listed([*SHARES, *DAYS], 'or')}.")
            value = _share(text, f"--care {name}") if name in SHARES else text
            try:
                hospital = hospital.with_care(**{name: value})
            except ValidationError as error:
                raise UserError(f"--care {name} cannot be {text}. {_reason(error)}.") from None
        for flag, unit in _CAPACITIES.items():
            for text in flags[flag] or ():
                region, _, size = (part.strip() for part in text.rpartition("="))
                if not size.isdecimal() or len(size) > 9:
                    raise UserError(
                        f"--{flag.replace('_', '-')} needs a whole number such as 800, not '{size}'."
                    )
                region = project.dataset.find_region(region) if region else project.region
                hospital = hospital.with_capacity(region, unit, int(size))
        return hospital

    def _one_of(self, flag: str) -> str:
        choices = _OPTIONS[flag][1].split("|")
        if self.given[flag] not in choices:
            raise UserError(
                f"--{flag.replace('_', '-')} must be {words.listed(choices, 'or')}, not '{self.given[flag]}'."
            )
        return self.given[flag]


def takes_planning_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's parameter `planning` with the planning options. Goes under `reads_data`."""

    @functools.wraps(command)
    def run(*first: Any, **given: Any) -> None:
        planning = PlanningFlags({name: given.pop(f"plan_{name}") for name in _OPTIONS})
        command(*first, planning=planning, **given)

    parameters = dict(inspect.signature(command, eval_str=True).parameters)
    del parameters["planning"]
    added = flag_parameters(_OPTIONS, "plan")
    run.__signature__ = inspect.Signature([*parameters.values(), *added])  # type: ignore[attr-defined]
    return run


def _intervention(text: str) -> Intervention:
    parts = [part.strip() for part in text.split(",")]
    if not 2 <= len(parts) <= 4:
        raise UserError(f"--scenario needs {_MEASURE}, such as Lockdown=2020-03-08,50%,7, not '{text}'.")
    start, cut, days, end = [*parts, "", ""][:4]
    fields = {
        "start": iso_date(start, "--scenario"),
        "cut": _share(cut, "--scenario"),
        "end": iso_date(end or None, "--scenario"),
    }
    try:
        return Intervention.model_validate(fields | ({"ramp_days": days} if days else {}))
    except ValidationError as error:
        subject = "The days to take effect" if error.errors()[0]["loc"] else ""
        raise UserError(f"--scenario cannot be '{text}'. {_reason(error, subject)}.") from None


def _reason(error: ValidationError, subject: str = "It") -> str:
    return words.capital(error.errors()[0]["msg"].replace("Input", subject).removeprefix("Value error, "))


def _share(text: str, flag: str) -> float:
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = -1.0
    if not 0 <= share <= 1:
        raise UserError(f"{flag} needs a share from 0% to 100%, such as 40% or 0.4, not '{text}'.")
    return share
