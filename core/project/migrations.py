"""Brings the description in an older project file up to date."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from core.data.dataset import Source
from core.data.indicators import MEASURES
from core.errors import UserError
from core.project.project import Project

Description = dict[str, Any]


def _mark_assumed(description: Description) -> Description:
    """Older files hold COVID-19 whether or not anyone chose it."""
    work = description.get("work")
    if isinstance(work, dict) and isinstance(disease := work.setdefault("disease", {}), dict):
        disease["assumed"] = disease.get("name", "COVID-19") == "COVID-19"
    return description


def _name_diseases(description: Description) -> Description:
    """Older series have only a label. Their disease and indicator are read from it, or from the column behind it."""
    from core.data.assembly.diseases import file_disease, same_disease, settled
    from core.data.columns.labels import counted_by

    series = description["data"]["series"]
    sources = {one["name"]: Source.model_validate(one) for one in description["data"].get("sources", ())}
    by_place, names = len({one["region"] for one in series}) > 1, list[str]()
    for name in dict.fromkeys(one.get("source", "") for one in series):
        own, source = (
            [one for one in series if one.get("source", "") == name],
            sources.get(name, Source(name=name)),
        )
        kinds = {
            one["measure"]: "rate" if one.get("rate") else "level" if one.get("level") else "new"
            for one in own
        }
        columns = {label: column for column, label in source.aliases if label in MEASURES}
        counted = counted_by([columns.get(label, label) for label in kinds], by_place)
        found = settled(
            {label: counted[columns.get(label, label)] for label in kinds}, kinds, file_disease(source)
        )
        for one in own:
            disease, one["indicator"] = found[one["measure"]]
            one["disease"] = next((other for other in names if same_disease(other, disease)), disease)
            names += [one["disease"]] if one["disease"] not in names else []
    if len(named := [name for name in names if name]) == 1 and len(sources) > 1:  # some files did not say
        for one in series:
            one["disease"] = one["disease"] or named[0]
    return description


def with_fit_kept(project: Project, version: int) -> Project:
    """Before version 4 a fit saw "deaths" whatever their disease, and no others. One that used none stays current."""
    if version > 3 or project.estimate is None:
        return project
    unnamed = (replace(one, disease="", indicator="") for one in project.data.series)
    with suppress(UserError):
        former = project.but(data=replace(project.data, series=tuple(unnamed))).problem
        now = project.problem
        if former.key == project.estimate.key and former.model.counted == now.model.counted == (
            project.measure,
        ):
            return project.but(estimate=project.estimate.but(key=now.key))
    return project


# Raise this with any change that an older release could not read, a new field included. Then add a step
# here, and a file in the new format to tests/project/saved.
VERSION = 5
# The step under a number turns a description of that version into one of the next.
STEPS: dict[int, Callable[[Description], Description]] = {
    1: lambda description: description,  # version 2 only adds fields, which have defaults
    2: _mark_assumed,
    3: _name_diseases,
    4: lambda description: description,  # version 5 only adds fields, and a kind of edit
}


def migrate(description: Description, version: int) -> Description:
    for older in range(version, VERSION):
        description = STEPS[older](description)
    return description
