"""The options that describe a fit, shared by every command that builds on one."""

import functools
import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any

from pydantic import ValidationError

from core.cli.disease_flags import or_default
from core.cli.options import flag_parameters, iso_date
from core.data.disease import find_disease
from core.data.events import Event
from core.errors import UserError
from core.fitting.settings import FitSettings
from core.models import MODELS, model_named
from core.project import Project
from core.text import words

_WITH_DELAYS = ("growth-decay", "sird", "sird-lockdown")
_FLAGS: dict[str, tuple[Any, str, str]] = {
    "model": (str, "NAME", f"{words.listed(list(MODELS), 'or')}. Left out, a suitable one is chosen."),
    "method": (str, "counts|published", "Fit new counts by likelihood (the default), or as the paper does."),
    "from": (str, "DATE", "The window's first day. Left out, the start of the current wave."),
    "to": (str, "DATE", "The window's last day. Nothing later is used."),
    "fix": (list[str], "NAME=VALUE", "Hold a parameter at a value."),
    "free": (list[str], "NAME", "Fit a parameter that is otherwise held."),
    "bound": (list[str], "NAME=LOW:HIGH", "Limit a parameter. Either end may be left empty."),
    "option": (list[str], "NAME=VALUE", "A model's own option. `epipeak models` lists them."),
    "runs": (int, "N", "Independent searches, for a table of means and standard deviations."),
    "seed": (int, "N", "The seed of the search."),
    "keep_earlier": (bool, "", "Do not take off the counts of earlier waves."),
    "population": (list[str], "[REGION=]N", "The population of the region, or of the one named."),
    "lockdown": (list[str], "[REGION=]DATE", "The date of a lockdown."),
    "event": (list[str], "DATE=LABEL", "An event to show on every chart."),
    "disease": (str, "NAME", "The disease, for its delays and for the outlook."),
    "confirmed_share": (str, "LOW:HIGH", "The share of infections that is confirmed, such as 0.1:0.2."),
    "ventilated_share": (str, "LOW:HIGH", "The share of active cases on a ventilator, such as 0.05:0.1."),
}


@dataclass(frozen=True)
class FitFlags:
    """The fit options as typed. Those left out change nothing."""

    given: dict[str, Any]

    def apply(self, project: Project, needs_disease: bool = True) -> Project:
        """Where the work or the model `needs_disease` and none is known, it is the released default."""
        project = self._applied(project)
        if needs_disease or project.settings.model in _WITH_DELAYS or project.measure == "active":
            return project.but(disease=or_default(project.disease))
        return project

    def _applied(self, project: Project) -> Project:
        flags, dataset = self.given, project.dataset
        if flags["model"]:
            project = project.using(model_named(flags["model"]).name)
        events = [
            Event(when=iso_date(when, "--event"), label=label) for when, label in _pairs(flags, "event")
        ]
        populations = dict(project.populations)
        for text in flags["lockdown"] or ():
            region, _, when = text.rpartition("=")
            region = dataset.find_region(region) if region else project.region
            events.append(
                Event(when=iso_date(when, "--lockdown"), label="Lockdown", lockdown=True, region=region)
            )
        for text in flags["population"] or ():
            region, _, size = text.rpartition("=")
            people = _number(size, "--population")
            if people < 1:
                raise UserError(f"--population needs a number of people, not '{size}'.")
            populations[dataset.find_region(region) if region else project.region] = people
        shares = {
            f"{name}_{end}": _number(text, f"--{name}-share")
            for name in ("confirmed", "ventilated")
            if flags[f"{name}_share"]
            for end, text in zip(("low", "high"), flags[f"{name}_share"].partition(":")[::2], strict=True)
        }
        try:
            settings = self._settings(project.settings)
            return project.but(
                settings=settings,
                values=project.values if settings == project.settings else (),
                events=(*project.events, *events),
                populations=tuple(populations.items()),
                disease=find_disease(flags["disease"]) if flags["disease"] else project.disease,
                shares=project.shares.but(**shares),
            )
        except ValidationError as error:
            problem = error.errors()[0]
            name = str(problem["loc"][0]).replace("_low", "-share").replace("_high", "-share")
            raise UserError(
                f"--{name} cannot be {problem['input']}. {problem['msg'].replace('Input', 'It')}."
            ) from None

    def _settings(self, settings: FitSettings) -> FitSettings:
        flags = self.given
        changes = {name: flags[name] for name in ("method", "runs", "seed", "keep_earlier")}
        changes |= {"start": iso_date(flags["from"], "--from"), "end": iso_date(flags["to"], "--to")}
        settings = settings.but(**{name: value for name, value in changes.items() if value is not None})
        for name, value in _pairs(flags, "fix"):
            if name in (flags["free"] or ()):
                raise UserError(f"{name} is both fixed and freed. Keep one of the two.")
            settings = settings.with_parameter(name, fixed=True, value=_value(value, "--fix"))
        for name in flags["free"] or ():
            settings = settings.with_parameter(name, fixed=False)
        for name, ends in _pairs(flags, "bound"):
            if ":" not in ends:
                raise UserError(f"--bound needs NAME=LOW:HIGH, such as {name}=0.1:0.5, not '{ends}'.")
            low, high = (_value(end, "--bound") if end else None for end in ends.partition(":")[::2])
            settings = settings.with_parameter(name, fixed=False, low=low, high=high)
        for name, value in _pairs(flags, "option"):
            settings = settings.with_option(name, value)
        return settings


def takes_fit_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's parameter `fitting` with the fit options. Goes under `reads_data`."""
    own = [p for p in inspect.signature(command, eval_str=True).parameters.values() if p.name != "fitting"]

    @functools.wraps(command)
    def run(*first: Any, **given: Any) -> None:
        flags = {name: given.pop(f"fit_{name}") for name in _FLAGS}
        command(*first, fitting=FitFlags(flags), **given)

    added = flag_parameters(_FLAGS, "fit")
    run.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
    return run


def _pairs(flags: dict[str, Any], flag: str) -> list[tuple[str, str]]:
    pairs = []
    for text in flags[flag] or ():
        name, equals, value = text.partition("=")
        if not (equals and name.strip() and value.strip()):
            raise UserError(f"--{flag} needs {_FLAGS[flag][1]}, not '{text}'.")
        pairs.append((name.strip(), value.strip()))
    return pairs


def _number(text: str, flag: str) -> float:
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    raise UserError(f"{flag} needs a number, with a point for decimals and no separators, not '{text}'.")


def _value(text: str, flag: str) -> float | date:
    return iso_date(text, flag) if text.count("-") == 2 and text[:4].isdigit() else _number(text, flag)
