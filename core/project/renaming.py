"""Rewrites the names of regions and the labels of measures in a project's settings, when its data renames them."""

from collections.abc import Callable
from typing import Any

from core.value import Value

Rename = Callable[[str], str]


def renamed(setting: Any, region: Rename, measure: Rename) -> Any:
    """A setting, or a tuple of them, with every field that holds a region or a measure renamed, however deep."""
    if isinstance(setting, tuple):
        return tuple(renamed(one, region, measure) for one in setting)
    if not isinstance(setting, Value):
        return setting
    changes: dict[str, Any] = {}
    for name, value in setting:
        if name in ("region", "measure"):
            changes[name] = (region if name == "region" else measure)(value)
        elif name in ("regions", "in_alert"):
            changes[name] = tuple(map(region, value))
        elif name == "by_hand":
            changes[name] = tuple((district, region(matched)) for district, matched in value)
        elif name not in ("districts", "predicted"):  # which are long, and hold neither
            changes[name] = renamed(value, region, measure)
    return setting.model_copy(update=changes)
