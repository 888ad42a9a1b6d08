"""Which numbers are rates or shares, and their names and units."""

import re

from core.data.choices import with_flag
from core.data.columns.counts import KINDS, Counts, standard_measure
from core.data.columns.evidence.arithmetic import mostly_fractions
from core.data.columns.vocabulary import meaning, rate_unit, readable
from core.data.indicators import MEASURES
from core.data.names import fold
from core.data.reading.context import Context
from core.text.i18n import tr


def is_rate(context: Context, one: Counts, found: list[Counts]) -> bool:
    """By the user's word, by its name or, where no name says that things are counted, by its fractions."""
    told, choice = context.told(one.name), context.choices.counts
    if told.rpartition(":")[2] in KINDS or choice == "rate":
        return told.endswith(":rate") or (choice == "rate" and told.rpartition(":")[2] not in KINDS)
    if standard_measure(told) in MEASURES or (choice and one.said.role != "rate"):
        return False
    if one.said.role in ("rate", "derived") or one.name in context.percents:
        return True
    incidence = "inciden" in fold(one.name)
    if not incidence and (one.said.measure or one.said.role == "other"):
        whole = (
            c for c in found if c.said.role != "other" and c.said.measure in ("", "cases") and c is not one
        )
        counts = [c for c in whole if c.said.measure or c.said.role == "count"]
        estimate = re.search(
            r"(?<![a-z])(est|estima\w+|nowcast|pred\w+|model\w*)\b", fold(readable(one.name))
        )
        if estimate or not mostly_fractions(one.numbers()):
            return False
        return any(not mostly_fractions(other.numbers()) for other in counts)
    if not incidence and one.rows is None and any(other.said.measure for other in found):
        return False  # beside known measures, such a column is left out
    return mostly_fractions(one.numbers())


def named_rates(context: Context, rates: list[Counts], has_regions: bool) -> list[Counts]:
    """Give each rate its measure and unit, or its region where a table has a column for each."""
    around = f"{context.grid.title} {context.name}"
    for one in rates:
        told = context.told(one.name).removesuffix(":rate")
        named = one.said.role in ("rate", "derived") or "inciden" in fold(one.name)
        one.kind, one.unit = "rate", rate_unit(one.name) or ("" if named else rate_unit(around))
        one.unit = "%" if one.name in context.percents else one.unit
        named |= one.name in context.percents
        share = not one.unit and one.numbers().max(initial=0) <= 1
        general = "share" if share or one.unit == "%" else "rate"
        if not (told or named or has_regions or one.said.disease) and len(rates) > 1:
            one.measure, one.region = general, one.name
        else:
            one.measure = told or (
                general if one.said.role == "count" or not one.name else readable(one.name)
            )
        if not (told or named or share or context.choices.counts or meaning(around).role == "rate"):
            context.doubt(
                with_flag(
                    tr(
                        "'{name}' has fractions, so it was read as a rate, which is never added up.",
                        name=one.name,
                    )
                    if one.name
                    else tr(
                        "The numbers have fractions, so they were read as rates, which are never added up."
                    ),
                    "--counts changes it",
                )
            )
    return rates
