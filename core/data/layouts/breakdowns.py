"""Dashboards' tables, whose one column of numbers holds counts and percentages, and breakdowns of them."""

import re

import numpy as np

from core.data.columns.vocabulary import meaning
from core.data.formats.cells import Column
from core.data.names import fold, is_total
from core.data.reading.context import Context
from core.text import words
from core.text.i18n import tr

_COUNT = re.compile(r"n|no|num(ber|ero)?s?|counts?|nombre|anzahl|persons|people|absolute?o?|cases|casos|cas")
_PERCENT = re.compile(r"%|pct|per ?cent(age)?|porcentaje|pourcentage|percent(ual|agem|uale)|prozent")
_RATE = re.compile(r"(rate|tasa|taux|taxa|tasso)s?\b.*|(per|por|pour|pro) ?[\d ,.k]+.*")
_BREAKDOWN = re.compile(r"(.+?),? (?:by|por|par|nach|per) ([^\d]+)")
_MOST_LABELS = 500


def untangle(context: Context) -> None:
    """Rewrites such a table so that each label stands for one thing. Any other is left as it is."""
    texts = [c for c in context.grid.columns[:30] if not c.parsed and c.sample and not c.numeric]
    texts = [c for c in texts if len(set(c.sample)) < 90 and len(c.labels) <= _MOST_LABELS]
    named = (c for c in texts if context.told(c) == "measure" or not context.told(c) and _names_measures(c))
    indicator = max(named, key=lambda column: len(column.labels), default=None)
    unit = next((c for c in texts if c is not indicator and not context.told(c) and _holds_units(c)), None)
    if indicator:
        groups = next((c for c in texts if c not in (indicator, unit) and _divides(indicator, c)), None)
        if groups:
            _keep_wholes_and_places(context, indicator, groups)
    if unit:
        _name_units(context, indicator.name if indicator else "", unit.name)


def _names_measures(column: Column) -> bool:
    return meaning(column.name).role == "measure" and not meaning(column.name).code


def _holds_units(column: Column) -> bool:
    units = [fold(text) for text in column.labels if text]
    shares = [bool(_PERCENT.fullmatch(unit) or _RATE.fullmatch(unit)) for unit in units]
    return any(shares) and all(
        share or _COUNT.fullmatch(unit) for unit, share in zip(units, shares, strict=True)
    )


def _replace(context: Context, name: str, cells: np.ndarray) -> None:
    columns = context.grid.columns
    columns[[column.name for column in columns].index(name)] = Column(name, cells)


def _column(context: Context, name: str) -> Column:
    return next(column for column in context.grid.columns if column.name == name)


def _name_units(context: Context, indicator: str, unit: str) -> None:
    """A label gets the unit of its rows, unless they are counts. With no labels, the units are the labels."""
    units = _column(context, unit)
    marks = [
        "%" if _PERCENT.fullmatch(fold(t)) else t if _RATE.fullmatch(fold(t)) else "" for t in units.labels
    ]
    if not indicator:
        if len(units.labels) > 1:
            context.inferred[unit] = "measure"
            _replace(context, unit, np.array([mark or "count" for mark in marks], dtype=object)[units.codes])
        return
    labels = _column(context, indicator)
    named = [
        [f"{label} ({mark})" if mark and meaning(label).role != "rate" else label for mark in marks]
        for label in labels.labels
    ]
    _replace(context, indicator, np.array(named, dtype=object)[labels.codes, units.codes])
    context.leave_out(units, "unit")


def _wholes(indicator: Column) -> dict[str, tuple[str, str]]:
    """For each label such as "Cases by borough" beside a plain "Cases": that label, and what divides it."""
    found = (_BREAKDOWN.fullmatch(label) for label in indicator.labels)
    return {one[0]: (one[1], one[2]) for one in found if one and one[1] in indicator.labels}


def _divides(indicator: Column, column: Column) -> bool:
    """Whether a column has a total in the rows of the wholes, and the groups in those of their breakdowns."""
    wholes = _wholes(indicator)
    total = np.array([is_total(text) or not text for text in column.labels])[column.codes]
    of_whole = np.isin(indicator.labels, [whole for whole, _ in wholes.values()])[indicator.codes]
    of_part = np.isin(indicator.labels, list(wholes))[indicator.codes]
    return bool(wholes) and bool(total[of_whole].all()) and not total[of_part].all()


def _keep_wholes_and_places(context: Context, indicator: Column, groups: Column) -> None:
    """Breakdowns by place become the places of their whole. The rest would only count its cases again."""
    wholes = _wholes(indicator)
    by_place = {label: whole for label, (whole, by) in wholes.items() if meaning(by).role == "place"}
    placed = np.isin(indicator.labels, list(by_place))[indicator.codes]
    total = np.array([is_total(text) or not text for text in groups.labels])[groups.codes]
    kept = placed | total
    _replace(context, groups.name, np.where(total, "Total", groups.cells))
    _replace(
        context,
        indicator.name,
        np.array([by_place.get(t, t) for t in indicator.labels], dtype=object)[indicator.codes],
    )
    context.inferred[groups.name] = "region"
    if not kept.all():
        names = [words.named(indicator.labels[code]) for code in np.unique(indicator.codes[~kept]).tolist()]
        message = tr(
            "Rows that are of neither the whole nor a place were left out: {names}.",
            names=words.abridged(names, 4, 3),
        )
        context.note("skipped", message)
        context.grid = context.grid.only(kept)
