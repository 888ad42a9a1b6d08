"""Stores a text in English, with how it was made, so that a reopened project can show it in any language."""

from datetime import date
from typing import Any

import numpy as np

from core.data.period import Period
from core.text.i18n import MAKERS, Said, english, shown

_FIELD = "message"  # of a note or a caution
# Format versions 2 and 3 name a maker by its Python function.
_FORMER_IDS = {
    **{f"core.i18n.{name}": name for name in ("tr", "trn", "trc")},
    **{f"core.words.{name}": name for name in ("capital", "sentences", "bracketed", "formatted", "decimal")},
    **{f"core.data.period.Period.{name}": f"period-{name}" for name in ("name", "dated", "label")},
    "core.words.measure_name": "measure-name",
    "core.words.month_name": "month-name",
    "core.words.day": "day",
    "core.words.listed": "listed",
    "core.data.choices.with_flag": "with-flag",
    "core.data.choices._without_flag": "without-flag",
}


def in_english(stored: Any, wordings: dict[str, Any]) -> Any:
    """A project's description with every message in English. `wordings` gets the recipe of each."""
    if isinstance(stored, Said):
        text = english(stored)
        wordings[text] = _packed(stored)
        return text
    if isinstance(stored, dict):
        return {name: in_english(value, wordings) for name, value in stored.items()}
    if isinstance(stored, list | tuple) and stored and isinstance(stored[0], dict):
        return [in_english(value, wordings) for value in stored]
    return stored


def with_wordings(stored: Any, wordings: dict[str, Any]) -> Any:
    """The reverse. A message stays as it was stored if its recipe no longer gives it."""
    if isinstance(stored, list):
        return [with_wordings(value, wordings) for value in stored]
    if not isinstance(stored, dict):
        return stored
    return {
        name: _restored(value, wordings) if name == _FIELD else with_wordings(value, wordings)
        for name, value in stored.items()
    }


def _restored(message: Any, wordings: dict[str, Any]) -> Any:
    try:
        text = _unpacked(wordings[message])
        return shown(text) if english(text) == message else message
    except Exception:  # a recipe is only a convenience, whatever is wrong with it
        return message


def _packed(value: Any) -> Any:
    if isinstance(value, Exception):
        value = str(value)
    if isinstance(value, Said) and value.recipe:
        maker, arguments, keywords = value.recipe
        named = {name: _packed(figure) for name, figure in keywords.items()}
        return {"maker": maker, "arguments": _packed(arguments), "keywords": named}
    if isinstance(value, np.generic):
        value = value.astype("datetime64[D]").item() if isinstance(value, np.datetime64) else value.item()
    if isinstance(value, date):
        return {"date": value.isoformat()}
    if isinstance(value, Period):
        return {"period": [value.unit, int(value.last_weekday), *filter(None, [value.local_calendar])]}
    if isinstance(value, list | tuple):
        return [_packed(item) for item in value]
    plain = isinstance(value, int) or (isinstance(value, float) and np.isfinite(value))
    return value if plain else str(value)


def _unpacked(value: Any) -> Any:
    if isinstance(value, list):
        return [_unpacked(item) for item in value]
    if not isinstance(value, dict):
        return value
    if "date" in value:
        return date.fromisoformat(value["date"])
    if "period" in value:
        return Period(*value["period"])
    keywords = {name: _unpacked(figure) for name, figure in value["keywords"].items()}
    maker: str = value["maker"]
    return MAKERS[_FORMER_IDS.get(maker, maker)](*_unpacked(value["arguments"]), **keywords)
