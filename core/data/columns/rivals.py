"""Which column stands for a measure, where several could."""

from dataclasses import replace

import numpy as np

from core.data.choices import Question
from core.data.columns.counts import Counts
from core.data.columns.disease_names import only_disease
from core.data.columns.evidence.arithmetic import is_sum
from core.data.columns.vocabulary import readable
from core.data.indicators import MEASURES
from core.data.names import fold
from core.data.reading.context import Context
from core.errors import UserError
from core.text import words
from core.text.i18n import tr


def _is_total(one: Counts, among: list[Counts]) -> bool:
    return one.rows is None and is_sum(one.values, [other.values for other in among if other is not one])


def _beside(chosen: list[Counts], others: list[Counts]) -> list[Counts]:
    """The counts of a measure, and its other columns under their own names."""
    for one in others:
        one.measure = one.name if fold(one.name) not in MEASURES else f"{one.name} (other column)"
    return [*chosen, *others]


def _added_up(context: Context, parts: list[Counts], others: list[Counts]) -> list[Counts]:
    """Columns that the user gave one measure are its groups, as of men and of women."""
    for one in parts:
        one.group = one.name
    context.doubt(
        tr(
            "{names} are each set to {measure}, and were added up.",
            names=words.listed([words.named(one.name) for one in parts]),
            measure=words.measure_name(parts[0].measure),
        )
    )
    return _beside(parts, others)


def settle(context: Context, rivals: list[Counts]) -> list[Counts]:
    """One column for a measure. The others keep their own names, unless they say the same another way."""
    if len(rivals) == 1:
        return rivals
    measure = rivals[0].measure
    told = [one for one in rivals if context.told(one.name)]
    fullest = max(one.filled() for one in rivals)
    real = [one for one in rivals if one.filled() * 10 >= fullest]
    best = (
        told
        or [
            one
            for one in real
            if not one.said.rest or one.said.rest.isdecimal() or only_disease(one.said.rest)
        ]
        or real
    )
    repeats: list[Counts] = []
    if len({one.said.rest for one in best}) == 1 or told:
        rank = {"cumulative": 0, "level": 0, "total": 1, "": 2, "daily": 3, "new": 3}
        if context.choices.counts == "new":
            rank = {kind: -place for kind, place in rank.items()}
        top = min(rank[one.said.kind] for one in best)
        size = max(float(np.nansum(one.values)) for one in best)
        # With no word in its name, a column is the new counts only if it is far smaller than the totals.
        repeats = [
            one
            for one in best
            if rank[one.said.kind] != top
            and (
                told
                or one.said.kind
                or one.filled() < 9
                or context.choices.counts
                or np.nansum(one.values) < 0.4 * size
            )
        ]
        best = [one for one in best if one not in repeats]
    first = best[0]
    if any(
        one.rows is not first.rows or not np.array_equal(one.values, first.values, equal_nan=True)
        for one in best
    ):
        if told and all(one.rows is first.rows and one.kind == first.kind for one in best):
            return _added_up(context, best, [one for one in rivals if one not in told])
        if total := next((one for one in best if _is_total(one, best)), None):
            return _beside([total], [one for one in real if one is not total])
        if told:
            names = words.listed([words.named(one.name) for one in best])
            raise UserError(
                tr(
                    "{names} are each set to {measure}. Keep one, and set the rest to something else.",
                    names=names,
                    measure=measure,
                )
            )
        if measure == "admissions" or first.rows is not None:  # kept apart, for the user to pick from
            for one in rivals:
                one.own_title = readable(one.name)
            return rivals
        raise Question(
            tr(
                "Several columns could hold the {measure}. Which one does?",
                measure=words.measure_name(measure),
            ),
            "columns",
            [(one.name, (one.name, measure)) for one in (*best, *(one for one in real if one not in best))],
        )
    if any(one.said.kind in ("new", "daily") for one in repeats) and first.said.kind in ("", "total"):
        first.said = replace(first.said, kind="total")
    twins = [one for one in rivals if one in repeats or one.said.kind in ("new", "daily")]
    twins = [one for one in twins if one is not first and one.said.rest == first.said.rest]
    if twins and all(one.rows is None for one in (first, *twins)):
        first.unreported = np.all([np.isnan(one.values) for one in twins], axis=0)
        first.maybe_none = None if any((one.values == 0).any() for one in twins) else first.unreported
    others = [one for one in rivals if one not in best + repeats]
    for one in others:
        if one not in real and not told:
            context.note(
                "sparse",
                tr(
                    "'{name}' is almost empty, so the {measure} come from '{other_name}'.",
                    name=one.name,
                    measure=words.measure_name(measure),
                    other_name=first.name,
                ),
            )
    return _beside([first], [one for one in others if one in real])
