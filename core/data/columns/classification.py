"""The rows that were found not to be of cases."""

import re

import numpy as np

from core.data.choices import Question, with_flag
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


_NEGATIVE = re.compile(
    r"(\d+ )?(test |lab )?(neg|negati[vf][aoe]?|not detected|n[ao]o? (detect|rea[cg]?t)\w+)"
)
_CODED_HEADER = re.compile(r"[ck]las+i_?fi|classement|^ajuste$")  # Brazil has CLASSI_FIN, and Colombia AJUSTE


def _plain(text: str) -> str:
    """Without the name of its list, which Go.Data puts before each value."""
    return re.sub(r"^lng .*? classification ", "", " ".join(re.findall(r"[^\W_]+", fold(text))))


def holds_coded_classes(column: Column) -> bool:
    """Whether a classification is given as a few numbers or letters, whose meaning the file does not say."""
    short = 1 < len(column.labels) <= 15 and all(len(text) <= 2 for text in column.labels)
    return short and _CODED_HEADER.search(fold(column.name)) is not None


def doubt_unclear_classes(context: Context, free: list[Column], cases: Mask) -> None:
    """In a list of cases, warns of counted rows that may be none: by a negative result, or by a code."""
    decided = {fold(name) for name, _ in context.choices.without_rows}
    classified = "classification" in context.guesses.roles.values()
    for column in free[:200]:
        if context.role(column) == "ignore" or fold(column.name) in decided:
            continue
        if holds_coded_classes(column):
            message = tr(
                "'{name}' classifies the rows by codes, and all were counted. If a code means discarded, leave its "
                "rows out.",
                name=column.name,
            )
            context.doubt(with_flag(message, f'--without-rows "{column.name}=CODE"'))
        elif not (classified or column.parsed or context.role(column) or len(column.labels) > 12):
            negative = np.array([bool(_NEGATIVE.fullmatch(_plain(text))) for text in column.labels])
            if count := int((negative[column.codes] & cases).sum()):
                _ask_about_negatives(context, column.name, count)


def _ask_about_negatives(context: Context, name: str, count: int) -> None:
    """A suspected case stays one after a negative rapid test, and the test may be for another disease."""
    message = tr(
        "Rows with a negative result under '{name}' were counted as cases: {count:,}.", name=name, count=count
    )
    context.doubt(with_flag(message, f'--column "{name}=classification" leaves them out'))
    answers = [
        (tr("no: leave them out"), (name, "classification")),
        (tr("yes: count them"), (name, "ignore")),
    ]
    text = tr("Are the rows with a negative result under '{name}' cases?", name=name)
    context.guesses.ask(Question(text, "columns", answers))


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
        texts = map(_plain, column.labels)
        said = [_NO_CASE.fullmatch(text) or (_NEGATIVE.fullmatch(text) if role else None) for text in texts]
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
