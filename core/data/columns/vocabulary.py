"""What a header says about its column."""

import re
from dataclasses import dataclass
from functools import lru_cache

from core.data.columns.dating.date_parts import MONTHS
from core.data.columns.disease_names import disease_key, only_disease
from core.data.columns.lexicon import (
    BOUNDS,
    CODES,
    COUNT_WORDS,
    DERIVED,
    DIMENSIONS,
    ELSEWHERE,
    FILLERS,
    GLUED,
    GROUPS,
    KIND_WORDS,
    MEASURE_WORDS,
    NEW_PLACES,
    ORIGINS,
    OTHER_COUNTS,
    PERCENTS,
    PERSONAL,
    PLACES,
    QUALIFIERS,
    RATES,
    ROLE_WORDS,
    SHARES,
    SUMMARY,
    word_set,
)
from core.data.names import fold, is_total


@dataclass(frozen=True)
class Meaning:
    """A header taken apart. `rest` holds the words that are not known, such as a region's name."""

    role: str = ""  # a key of ROLE_WORDS, "place", "code", "rate", "derived", "other", "count", or nothing
    measure: str = ""
    kind: str = ""
    rest: str = ""
    size: int = 0  # of a place: 0 is a country
    code: bool = False
    personal: bool = False
    qualified: bool = False  # as "suspected cases" are
    disease: str = ""  # a key, where it names one


def _tokens(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-zà-ÿ]{2})(?=[A-Z\d])|_", " ", header)
    spaced = re.sub(r"(?i)\b(adm) (\d)\b", r"\1\2", re.sub(r" \([a-l]\)$", "", spaced))  # less a footnote
    found = re.findall(r"[^\W_][\w\x00]*|%", NEW_PLACES.sub("\\1\x00", spaced))
    return [word for token in found for word in _unglued(token)]


def header_words(header: str) -> set[str]:
    return {fold(token) for token in _tokens(header)}


def _unglued(token: str) -> list[str]:
    if compound := re.fullmatch(r"(?i)(?!todes|sterbe)(\w{3,})(inzidenz|f(?:ä|ae)lle)", token):
        return [compound[1], compound[2]]
    stem = token.rstrip("0123456789") if token.lower().startswith("org") else token
    pieces = GLUED.findall(stem)
    return [*pieces, *filter(None, [token[len(stem) :]])] if pieces and "".join(pieces) == stem else [token]


def readable(name: str) -> str:
    """A label with its run-together words parted: "ICUadmissions" gives "ICU admissions"."""
    return re.sub(r"[^\W_]+", lambda word: " ".join(_unglued(word[0])), name).replace("_", " ")


def people_in_a_unit(header: str) -> int:
    """1,000 for a population that is given in thousands, and otherwise 1."""
    thousands = re.search(
        r"(x|×|in|en|em|\() ?'?(1[ ,.]?000|000s?|thousands|milliers|miles|milhares)\b", fold(header)
    )
    return 1000 if thousands else 1


def rate_unit(text: str) -> str:
    """The unit of a rate or share that a text names: "%", "per 100,000" or the like, or nothing."""
    keys = [fold(token) for token in _tokens(re.sub(r"(?<=\d)[,. ](?=000)", "", text))]
    joined = " ".join(keys)
    if re.search(r"\b(100000|100 ?k|100 mil|inc 100|inzidenz)\b", joined):
        return "per 100,000"
    if per := re.search(r"\b(?:per|por|pour|pro|par) (10+|million|thousand)\b", joined):
        return f"per {int({'million': '1000000', 'thousand': '1000'}.get(per[1], per[1])):,}"
    return "%" if PERCENTS.intersection(keys) else ""


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning:
    """What a header says about its column."""
    tokens = _tokens(DIMENSIONS.get(header, header))
    keys = [fold(token) for token in tokens]
    said = set(keys)
    measure = next((name for name, known in MEASURE_WORDS.items() if said & known), "")
    kind = next((name for name, known in KIND_WORDS.items() if said & known), "")
    role = next((name for name, known in ROLE_WORDS.items() if said & known), "")
    size = next((size for size, known in enumerate(PLACES) if said & known), None)
    disease = disease_key(" ".join(keys))
    if role == "week" and said & ROLE_WORDS["week"] == {"mmwr"} and said & ROLE_WORDS["year"]:
        role = "year"
    if (measure == "admissions" and kind == "level") or (not measure and said >= {"occupied", "beds"}):
        measure = "hospitalized"
    elif measure == "admissions" and said & MEASURE_WORDS["icu"]:
        measure, kind, role = "", kind or "daily", role or "other"
    if role in ("measure", "disease") and (
        said & COUNT_WORDS - {"nombre", "no"} or (measure and role == "disease")
    ):
        role = ""  # "metric_value", "disease_cases"
    elif role == "disease" and disease:
        role = ""  # "Zika virus"
    if keys[:1] == ["data"] and (role == "date") and said & {"element", "name", "id", "code"}:
        role = "measure"
    if said >= {"geo", "name"} or keys in (["geo", "value"], ["facility"], ["facility", "name"]):
        size, said = 1 if "geo" in said else 3, said - {"geo"}
    if said & ELSEWHERE:
        size = None
    if size == 0 and said & PLACES[1] and keys[0] in PLACES[1]:
        size = 1
    if re.search(r"\bto date\b", " ".join(keys)):
        role, kind = "", "cumulative"
    if role == "date" and measure and keys[0] not in ROLE_WORDS["date"] and (kind or said & {"by", "on"}):
        role = ""  # "new cases by specimen date"
    if (
        role == "split"
        and any(key.isdecimal() for key in keys[1:])
        and re.search(r"[-+<>]|to|under|over", header)
    ):
        role = ""  # "age 0-9" holds counts
    counting = COUNT_WORDS.union(
        FILLERS,
        {"disease", "metric", "indicator"},
        ROLE_WORDS["day"],
        ROLE_WORDS["week"],
        *MEASURE_WORDS.values(),
        *KIND_WORDS.values(),
    )
    unknown = [at for at, key in enumerate(keys) if key not in counting]
    rest = " ".join(tokens[unknown[0] : unknown[-1] + 1]).replace("\x00", " ") if unknown else ""
    code = bool(said & CODES)
    over_days = re.search(r"\b(7|14) (days?|dias|jours|tage)|\binc ?(7|14)d\b", " ".join(keys))
    bounded = len(keys) > 1 and BOUNDS.intersection(keys[-2:]) and keys[-1] in BOUNDS | {"95", "limit"}
    if said & DERIVED or keys == ["long"] or (bounded and (measure or said & COUNT_WORDS)):
        role = "derived"
    elif said & (RATES | PERCENTS | SHARES) or rate_unit(header):
        role = "rate"
    elif over_days:
        role = "derived"
    elif keys in (["total", "patients"], ["all", "patients"]):
        role = "other"
    elif role in ("day", "week", "month", "year", "split") and measure:
        role = ""
    elif (
        not role
        and said & OTHER_COUNTS
        and (size is None or measure or "reporting" not in said)
        and not (measure == "cases" and "positive" in said)
        and not (measure == "hospitalized" and "beds" in said and said & {"occupied", "occupancy"})
    ):
        role = "other"
    elif not role and not measure:
        if size is not None:
            role = "place"
            rest = " ".join(
                k for k in keys if not any(k in s for s in (*PLACES, CODES, FILLERS, COUNT_WORDS, {"unit"}))
            )
        elif (
            disease
            and not code
            and (not rest or only_disease(" ".join(k for k in fold(rest).split() if k not in QUALIFIERS)))
        ):
            measure = "cases"
        elif code:
            role = "code"
        elif not rest and (kind or said & COUNT_WORDS):
            role = "count"
    elif measure and code:
        role = "code"
    personal = (
        bool(said & PERSONAL)
        and role != "place"
        and not (role in ("count", "measure", "disease") or (measure and not code))
    )
    return Meaning(role, measure, kind, rest, size or 0, code, personal, bool(said & QUALIFIERS), disease)


def measures_in(text: str) -> list[str]:
    """The measures that a title or a file's name mentions."""
    said = header_words(text)
    found = [name for name, known in MEASURE_WORDS.items() if said & known]
    if "admissions" in found and "deaths" not in found:
        return ["admissions"]
    return (
        found[:1]
        if len(found) == 2 and (found[0] == "active" or "cases" not in said) and "cases" in found
        else found
    )


def place_in(name: str) -> str:
    """What is left of a file's name without its measure, dates and everyday words."""
    everyday = word_set(
        "data datos dati daten donnees dados table sheet series report export copy final pasted "
        "infectious disease diseases bulletin surveillance timeseries time full target chart fever "
        "survstat tabnet analytics"
    )
    left = [
        word
        for word in re.split(r"[-_. ()]+", NEW_PLACES.sub("\\1\x00", name.replace("_", " ")))
        if meaning(word).rest and not word.isdecimal() and not disease_key(word) and fold(word) not in MONTHS
        if fold(word).rstrip("0123456789") not in everyday
    ]
    place = " ".join(left).replace("\x00", " ")
    return place.title() if place.islower() else place


def is_summary(label: str) -> bool:
    """Whether a label heads a row of totals or averages."""
    return is_total(label) or SUMMARY.fullmatch(fold(label)) is not None


def is_group(name: str, header: str) -> bool:
    """Whether a column's name, or what is left of it, is an age group or a sex."""
    ranged = not name.replace(" ", "").isdecimal() or " " in name or re.search(r"[-+<>]", header) is not None
    return ranged and bool(GROUPS.fullmatch(fold(name)) or ORIGINS.fullmatch(fold(name)))


def without_origin(name: str) -> tuple[str, str]:
    """A place's name and the origin of its cases, where one cell holds both: "Kono (imported)"."""
    found = re.fullmatch(r"(.*?)[ ,:(_-]*\b(\w+)\)?", name)
    return (found[1], found[2]) if found and ORIGINS.fullmatch(fold(found[2])) else (name, "")
