"""Columns of text that describe the rows and do not divide them: sources, and a second set of places."""

import re

import numpy as np

from core.data.choices import with_flag
from core.data.columns.row_keys import combine
from core.data.columns.vocabulary import meaning, readable
from core.data.formats.cells import Codes, Column, name_key
from core.data.names import fold
from core.data.reading.context import Context
from core.text.i18n import tr

_DOCUMENT = re.compile(r"(https?|ftp)://|www\.|.*\.(pdf|docx?|xlsx?|csv|html?|aspx?|php)$", re.IGNORECASE)
_HOME = re.compile(r"\b(resid\w*|resi?|domicil\w*|home|wohn\w*|moradia)\b")
_ELSEWHERE = re.compile(
    r"\b(notif\w*|not|report\w*|declar\w*|melde\w*|treat\w*|traitement|atencion|atendimento|hospital\w*|"
    r"diagnos\w*|infec\w*|ocurrencia|ocorrencia|occurrence|carga)\b"
)


def set_sources_aside(context: Context, texts: list[Column], when: Codes) -> None:
    """Addresses of documents, and any other text that is new with each date, such as a bulletin's title."""
    dates = int(when.max()) + 1
    for column in texts:
        if meaning(column.name).role in ("place", "disease", "measure", "split"):
            continue
        documents = 2 * sum(bool(_DOCUMENT.match(text)) for text in column.sample) > len(column.sample)
        by_date = (
            3 <= dates <= 2 * len(column.labels) and combine([column.codes, when], len(when))[1] == dates
        )
        if documents or by_date:
            context.leave_out(column, "source")


def choose_places(context: Context, free: list[Column]) -> None:
    """Of places of residence and of notification, the former are used. One does not lie within the other."""
    places = [c for c in free if meaning(c.name).role == "place" and c.sample and not context.told(c)]
    places = [c for c in places if not c.numeric] or [c for c in places if meaning(c.name).code]
    if any(context.told(column) == "region" for column in context.grid.columns):
        return
    words_of = {column: fold(readable(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.name))) for column in places}
    homes = [column for column in places if _HOME.search(words_of[column])]
    sizes = {meaning(column.name).size for column in homes}
    for at, column in enumerate(places):
        if column in homes:
            continue
        if homes and (_ELSEWHERE.search(words_of[column]) or meaning(column.name).size in sizes):
            rival = min(homes, key=lambda home: abs(meaning(home.name).size - meaning(column.name).size))
        elif column.numeric or not (
            found := [c for c in places[:at] if not context.told(c) and _share_names(c, column)]
        ):
            continue
        else:
            rival = found[0]
        context.leave_out(column, "parallel")
        context.doubt(
            with_flag(
                tr(
                    "Counts go to the places under '{name}', and not to those under '{other_name}'.",
                    name=rival.name,
                    other_name=column.name,
                ),
                f'--column "{column.name}=region" changes it',
            )
        )


def _share_names(one: Column, other: Column) -> bool:
    """Whether two columns draw on one list of places, and differ in some rows."""
    names, others = ({name_key(label) for label in column.labels} - {""} for column in (one, other))
    if len(names & others) < max(2, 0.7 * max(len(names), len(others))):
        return False
    pairs = combine([one.groups[0], other.groups[0]], len(one.cells))[1]
    return bool(pairs > np.max([len(one.groups[1]), len(other.groups[1])]))
