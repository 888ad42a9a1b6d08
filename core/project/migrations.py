"""Brings the description in an older project file up to date."""

from collections.abc import Callable
from typing import Any

Description = dict[str, Any]


def _mark_assumed(description: Description) -> Description:
    """Older files hold COVID-19 whether or not anyone chose it."""
    work = description.get("work")
    if isinstance(work, dict) and isinstance(disease := work.setdefault("disease", {}), dict):
        disease["assumed"] = disease.get("name", "COVID-19") == "COVID-19"
    return description


# Raise this with any change that an older release could not read, a new field included. Then add a step
# here, and a file in the new format to tests/project/saved.
VERSION = 3
# The step under a number turns a description of that version into one of the next.
STEPS: dict[int, Callable[[Description], Description]] = {
    1: lambda description: description,  # version 2 only adds fields, which have defaults
    2: _mark_assumed,
}


def migrate(description: Description, version: int) -> Description:
    for older in range(version, VERSION):
        description = STEPS[older](description)
    return description
