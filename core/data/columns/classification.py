"""The rows that were found not to be of cases."""

import re

import numpy as np

from core.data.choices import with_flag
from core.data.formats.cells import Column, Mask
from core.data.names import fold
from core.data.reading.context import Context
from core.text import words
from core.text.i18n import tr

_HEADER = re.compile(r"[ck]las+if|classement|einstufung|(case|fall) ?(def|status|categ|kateg)|definici")
_CASE = re.compile(r"(cas[eo]? )?(confirm|conferm|bestatigt|probab|provav|wahrschein|s[uo]spe|verdacht).*")
_NO_CASE = re.compile(
    r"(\d+ )?(cas[eo]? |fall )?("
    r"not? (a )?case|non ?cas[eo]?|discarded|excluded|ruled out|rejected"
    r"|omit error|error|erroneous|duplicate|deleted|duplicad[oa]|doublon"
    r"|descartad[oa]s?|excluid[oa]s?|(no|nao|non) (es |e )?(un |um )?caso"
    r"|(ce n est )?pas (un |de )?cas|(ecarte|exclu|infirme|rejete)e?s?"
    r"|(scartat|esclus)[oaie]|kein fall|nicht ?fall|verworfen|ausgeschlossen"
    r")\b.*"
)


def _plain(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", fold(text)))


def _classifies(column: Column) -> bool:
    """By its name, or by cells such as "Confirmed": a sample that was discarded may still be of a case."""
    if _HEADER.search(_plain(column.name)):
        return True
    texts = [_plain(text) for text in set(column.sample)]
    return len(texts) <= 12 and any(map(_CASE.fullmatch, texts))


def classifications(context: Context, free: list[Column]) -> list[Column]:
    """In a table of counts, the columns that divide them by classification. Their groups are added up."""
    for column in free:
        named = not (context.told(column) or column.numeric) and _HEADER.search(_plain(column.name))
        if named and any(_NO_CASE.fullmatch(_plain(label)) for label in column.labels):
            context.inferred[column.name] = "classification"
    return [column for column in free if context.role(column) == "classification"]


def not_cases(context: Context, free: list[Column]) -> Mask:
    """The rows whose classification plainly says that they are no case. A note says how many."""
    found = np.zeros(len(context.grid), dtype=bool)
    for column in free:
        role = context.role(column)
        if column.parsed or not (role == "classification" or (not role and _classifies(column))):
            continue
        said = [_NO_CASE.fullmatch(_plain(label)) for label in column.labels]
        if not any(said):
            continue
        rows = np.array([match is not None for match in said])[column.codes]
        found |= rows
        # Only the known words are quoted, as the rest of a cell may hold a person's details.
        labels = dict.fromkeys(words.named(match[3]) for match in said if match)
        context.guesses.roles[column.name] = "classification"
        context.note(
            "not-cases",
            with_flag(
                tr(
                    "{count:,} of {other_count:,} rows are classed as {names} under '{name}', and were not counted. To "
                    "count them, leave that column out.",
                    count=rows.sum(),
                    other_count=len(rows),
                    names=words.listed(list(labels), "or"),
                    name=column.name,
                ),
                f'--column "{column.name}=ignore"',
            ),
        )
    return found
