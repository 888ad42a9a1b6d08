"""What a series counts, whatever its label calls it, and how a sentence names that with its disease."""

import re

from core.text import words
from core.text.i18n import later, retold, shown, tr

# The indicators that are also labels: the series of a file of one disease are called just this.
MEASURES = ("cases", "deaths", "recovered", "active", "hospitalized", "icu", "admissions")
LEVELS = ("active", "hospitalized", "icu")
# Ways of counting cases. The first that a disease has stands for its cases, and its deaths go with that one.
CASE_COUNTS = ("cases", "suspected", "confirmed", "probable")
REPORTS_RECEIVED, REPORTS_EXPECTED = REPORT_COUNTS = ("reports received", "reports expected")

# Each indicator as a plural noun with its disease, in the order of lists. `words.measure_name` has it alone.
_WITH_DISEASE = {
    "cases": later("{disease} cases"),
    "suspected": later("suspected {disease} cases"),
    "probable": later("probable {disease} cases"),
    "tested": later("tests for {disease}"),
    "confirmed": later("confirmed {disease} cases"),
    "deaths": later("deaths from {disease}"),
    "recovered": later("recoveries from {disease}"),
    "active": later("active {disease} cases"),
    "hospitalized": later("people in hospital with {disease}"),
    "icu": later("people in intensive care with {disease}"),
    "admissions": later("{disease} admissions"),
    "icu admissions": later("admissions to intensive care with {disease}"),
}
INDICATORS = (*_WITH_DISEASE, *REPORT_COUNTS)

_PROPER_NAMES = re.compile(
    r"[eé]bola|lassa|marburg|zika|chagas|buruli|guinea|rift|west|japanese|crimean|lyme|nipah|oropouche|covid|"
    r"hansen|kawasaki|guillain|creutzfeldt|middle east|rocky|salmonella|campylobacter|haemophilus|clostridi",
    re.IGNORECASE,
)


@retold("indicator-noun")
def noun(indicator: str, disease: str = "") -> str:
    """Such as "deaths from cholera" or "cas suspects de rougeole". `indicator` is one of `INDICATORS`."""
    if not disease or indicator in REPORT_COUNTS:
        return words.measure_name(indicator)
    return tr(_WITH_DISEASE[indicator], disease=_within_sentence(shown(disease)))


def label_noun(label: str, disease: str, indicator: str) -> str:
    """What a label counts, as a plural noun. It names the disease unless the label is a standard one."""
    if label in MEASURES:
        return noun(indicator if indicator in CASE_COUNTS and label == "cases" else label)
    # Where the label is all that names it, as with "Maternal deaths", that is its disease too.
    own_kind = disease == label and indicator not in CASE_COUNTS
    if own_kind or indicator not in INDICATORS or words.is_translated(label):
        return words.measure_name(label)
    return noun(indicator, disease)


def _within_sentence(disease: str) -> str:
    """A name loses its capital if that is its only one, unless it is that of a person, a place or a genus."""
    plain = disease[1:].islower() and not _PROPER_NAMES.match(disease)
    return disease[:1].lower() + disease[1:] if plain else disease
