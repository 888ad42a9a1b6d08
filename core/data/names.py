"""Compares names as people type them."""

import re
import unicodedata
from functools import lru_cache

# Joins a place to the one within it in a region's name: "China / Hubei".
PART_OF = " / "
# The whole of a file that has no row for its own country.
ALL_AREAS = "All areas"

_TOTAL = re.compile(
    r"((grand|sub|running) ?)?(total(s|e|es|i)?|totaux|sum|summe|suma|soma|somma|gesamt\w*|insgesamt)\b.*"
    r"|(all|both|todos|todas|tous|toutes|tutti|tutte|alle|ambos)( (ages?|sexes|groups|regions|areas|los .*|las .*))?"
    r"|overall|ensemble|persons|00\+"
)
_KIND_OF_PLACE = re.compile(
    r"\b(district|province|region|county|state|governorate|department|departement|departamento|provincia|distrito|"
    r"municipio|municipality|health zone|zone de sante|sanitaire|ds|lga|chiefdom|commune|woreda)\b( d[eu'])?"
)
_NATIONAL = re.compile(
    r"((nivel|niveau|livello) )?(na[tcz]ionale?|nationwide|countrywide|statewide|bundesweit|landesweit|bund)"
    r"( (level|total|totale))?|(whole|entire) country|todo (el|o) pais|(pays|france) entiere?|tutto il paese"
)


def fold(name: str) -> str:
    """A name without case, accents or stray spaces, for matching what people type."""
    if name.isascii():
        return " ".join(name.lower().split())
    letters = unicodedata.normalize("NFKD", name.casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def squashed(name: str) -> str:
    """A folded name with only its letters and digits."""
    return re.sub(r"[\W_]+", "", fold(name))


def own_name(region: str) -> str:
    """A region's name without those of the places that it lies in."""
    return region.rpartition(PART_OF)[2]


def without_prefix(name: str) -> str:
    """A place's name without the code, or the two small letters, that systems put before it for sorting."""
    return re.sub(r"^(\d{2,} |[a-z]{2} (?=[A-Z]))", "", name)


def without_kind(name: str) -> str:
    """A squashed name by which "Bo District" is "Bo"."""
    return squashed(_KIND_OF_PLACE.sub("", fold(without_prefix(name)))) or squashed(name)


@lru_cache(maxsize=4096)
def is_total(label: str) -> bool:
    """Whether a label stands for the sum of the others."""
    return bool(label) and _TOTAL.fullmatch(fold(label).strip("*:()[]_ ")) is not None


def is_national(label: str) -> bool:
    """Whether a label is a word for the whole country, such as "Nationwide"."""
    return _NATIONAL.fullmatch(fold(re.sub("[-_]", " ", label)).rstrip(".*")) is not None
