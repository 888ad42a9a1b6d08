"""The disease and the indicator in a label such as "Cholera sent to lab" or "Décès par méningite".

A label's subject is what is left without the words for its indicator. Whether that is a disease is told from the
list of conditions and from the table's other labels, so a disease that is on no list keeps its name too.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from core.data.columns.disease_names import condition_in, disease_key, is_condition, is_kind_of_death
from core.data.columns.lexicon import (
    CASE_WORDS,
    COUNT_WORDS,
    KIND_WORDS,
    MEASURE_WORDS,
    NOT_CASES,
    QUALIFIERS,
    REPORTS,
    STATUS_WORDS,
    word_set,
)
from core.data.columns.vocabulary import is_group, meaning, readable
from core.data.indicators import REPORT_COUNTS
from core.data.names import fold, squashed

# Words that only join a subject to its indicator, and are dropped from its ends.
_JOINING = COUNT_WORDS.union(
    *(KIND_WORDS[kind] for kind in ("cumulative", "new", "total", "daily")),
    word_set(
        "of the in to by per and for from due with de del des du di da do der en na im d l par por pour a au aux "
        "al ao com con reported notified notifies notificados declares people patients persons personas personnes "
        "pacientes week day month hebdo today"
    ),
)
_LABORATORY = word_set("lab laboratory labo laboratoire laboratorio labor")
# Beside a disease's name, these make another count of that disease, and not another disease.
_VARIANTS = QUALIFIERS | MEASURE_WORDS["hospitalized"] | word_set("inpatient outpatient opd ipd facility")


class Counted(NamedTuple):
    """What a label counts. Either may be empty."""

    disease: str = ""
    indicator: str = ""


def _keys(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text))


def _indicator(label: str, keys: set[str]) -> str:
    said = meaning(label)
    if said.role in ("rate", "derived"):
        return ""
    for indicator, pattern in zip(REPORT_COUNTS, REPORTS, strict=True):
        if pattern.search(" ".join(_keys(label))):
            return indicator
    if keys & MEASURE_WORDS["admissions"] and keys & MEASURE_WORDS["icu"] and not said.measure:
        return "icu admissions"
    if said.measure not in ("", "cases"):
        return said.measure
    if keys & NOT_CASES:
        return ""
    for status, known in STATUS_WORDS.items():
        if any(map(known.fullmatch, keys)):
            return status
    return "cases" if said.role != "other" and (said.measure or keys & CASE_WORDS) else ""


def _names_indicator(key: str, indicator: str) -> bool:
    if key in CASE_WORDS or any(known.fullmatch(key) for known in STATUS_WORDS.values()):
        return True
    if indicator in ("tested", "confirmed"):
        return key in _LABORATORY
    in_hospital = indicator in ("admissions", "icu admissions", "icu", "hospitalized")
    names = ("admissions", "icu", "hospitalized") if in_hospital else (indicator,)
    return indicator != "cases" and any(key in MEASURE_WORDS.get(name, ()) for name in names)


@lru_cache(maxsize=4096)
def parse(label: str) -> Counted:
    """A label's subject, in its own spelling, and its indicator. The subject need not be a disease."""
    spaced = re.sub(r"(?<=[a-zà-ÿ]{2})(?=[A-Z][a-z])|(?<=\b[dlDL])['’]", " ", readable(label))
    indicator = _indicator(label, set(_keys(spaced)))
    if indicator in REPORT_COUNTS:
        return Counted("", indicator)
    kept: list[str] = []
    for token in spaced.split():
        keys = _keys(token)
        telling = [key for key in keys if key not in _JOINING]
        if not (telling and indicator and all(_names_indicator(key, indicator) for key in telling)):
            kept.append(token)

    def joins(token: str, first: bool) -> bool:  # but not the D of "Hepatitis D"
        return set(_keys(token)) <= _JOINING and (first or not re.fullmatch("[A-Z]", token))

    while kept and joins(kept[0], True):
        del kept[0]
    while kept and joins(kept[-1], False):
        del kept[-1]
    subject = " ".join(kept).strip(" ,:;-")
    if subject.count("(") != subject.count(")") or re.fullmatch(r"\([^()]*\)", subject):
        subject = re.sub("[()]", "", subject)
    if indicator == "deaths" and is_kind_of_death(subject):
        return Counted(readable(label), indicator)
    return Counted(subject, indicator or ("cases" if is_condition(subject) else ""))


def is_known(counted: Counted) -> bool:
    """Whether a parsed label's subject is surely a condition."""
    return bool(condition_in(counted.disease)) or is_condition(counted.disease) or _is_own_deaths(counted)


def _is_own_deaths(counted: Counted) -> bool:
    keys = [key for key in _keys(counted.disease) if key not in MEASURE_WORDS["deaths"] | _JOINING]
    return counted.indicator == "deaths" and is_kind_of_death(" ".join(keys))


def _may_be_a_disease(counted: Counted) -> bool:
    """Whether a subject that is on no list is at least not a group of people, or a kind of case."""
    keys = set(_keys(counted.disease))
    plain = " ".join(_keys(counted.disease))
    return (
        len(plain) > 1
        and not keys <= _VARIANTS | _JOINING | NOT_CASES
        and not is_group(plain, counted.disease)
    )


def counted_by(labels: Sequence[str], by_place: bool) -> dict[str, Counted]:
    """The disease and the indicator of each of a table's labels.

    `by_place` says that the table has its places elsewhere, so that an unknown word in a label is not one.
    """
    parsed = {label: parse(label) for label in labels}
    known = [one for one in parsed.values() if is_known(one)]
    unknown = [
        one
        for label, one in parsed.items()
        if one.indicator and one not in known and _may_be_a_disease(one) and (known or "_" not in label)
    ]
    unnamed = any(one.indicator in ("cases", "deaths") and not one.disease for one in parsed.values())
    if not known:  # names of diseases have capitals, and leave no plain column of cases or deaths beside them
        unknown = [one for one in unknown if by_place and not unnamed and not one.disease.islower()]
    elif unnamed and len({disease_key(one.disease) or one.disease for one in known}) < 2:
        unknown = []
    bare = [label for label, one in parsed.items() if one in known and is_condition(label)]
    spelling: dict[str, str] = {}
    for one in sorted((*known, *unknown), key=lambda one: len(one.disease)):
        if one.indicator:
            spelling.setdefault(squashed(one.disease), one.disease)
    found = {}
    for label, one in parsed.items():
        base = next((name for name in spelling.values() if set(_keys(name)) < set(_keys(one.disease))), "")
        if base and not is_condition(one.disease) and set(_keys(one.disease)) - set(_keys(base)) <= _VARIANTS:
            found[label] = Counted(base, one.indicator)
        elif one.indicator and squashed(one.disease) in spelling:
            found[label] = Counted(spelling[squashed(one.disease)], one.indicator)
        elif len(bare) > 1 and not (one.indicator or base or meaning(label).role) and _may_be_a_disease(one):
            found[label] = Counted(readable(label), "cases")  # one more in a list of diseases
        else:
            found[label] = Counted(base or condition_in(one.disease), "" if one.disease else one.indicator)
    return found


def several_diseases(counted: Sequence[Counted], by_place: bool) -> bool:
    """Whether they are of different diseases, and not only variants of one, or one disease in several places."""
    names = {one.disease for one in counted if one.disease}
    if len({disease_key(name) or squashed(name) for name in names}) > 1 or any(map(_is_own_deaths, counted)):
        return True
    whole_names = sum(map(is_condition, names))
    return len(names) > 1 and (
        whole_names > 1 or (by_place and not whole_names and _all_count_cases(counted))
    )


def _all_count_cases(counted: Sequence[Counted]) -> bool:
    with_cases = {one.disease for one in counted if one.indicator == "cases"}
    return with_cases >= {one.disease for one in counted if one.disease}
