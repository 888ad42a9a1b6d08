"""Which measure each column of numbers holds."""

import re
from dataclasses import replace

import numpy as np

from core.data.choices import Question, with_flag
from core.data.columns.counts import KINDS, Counts, standard_measure
from core.data.columns.disease_names import disease_key
from core.data.columns.evidence.arithmetic import which_holds_cases
from core.data.columns.labels import Counted, counted_by, parse, several_diseases
from core.data.columns.lexicon import BY_PERIOD, CASE_WORDS, NOT_CASES
from core.data.columns.rates import is_rate, named_rates
from core.data.columns.rivals import settle
from core.data.columns.vocabulary import Meaning, header_words, is_group, meaning, measures_in, readable
from core.data.indicators import LEVELS, MEASURES, REPORT_COUNTS
from core.data.names import fold
from core.data.reading.context import Context
from core.text import words
from core.text.i18n import tr

_AGES = re.compile(
    r"((\b(under|over|moins de|menores de)|[<>≤≥]=?) ?\d\d?|(?<![\w-])\d\d? ?(\+|(-|to|[aà]) ?\d\d?\b))"
    r"( ?(years?|yrs?|y|ans|a[nñ]os|months|mois|meses)\b)?",
    re.IGNORECASE,
)
_STRATA = re.compile(
    _AGES.pattern + r"|\b(males?|females?|hommes|femmes|masculino?|f[eé]m[ei]nino?)\b", re.IGNORECASE
)


def default_measure(context: Context, unknown: str = "") -> str:
    """The measure of numbers that have no telling name: from the title, the sheet or the file's name.

    `unknown` is their header, where they have one whose words are not known.
    """
    measure = standard_measure(context.choices.counts_of)
    for text in () if measure else (context.grid.sheet, context.grid.title, context.name):
        if len(found := measures_in(text)) == 1:
            measure = found[0]
            if text is context.name and measure in LEVELS:
                context.doubt(
                    with_flag(
                        tr(
                            "Only the file's name says that these are {measure} on each date. If they are new "
                            "in each period, "
                            "choose what they count.",
                            measure=words.measure_name(measure),
                        ),
                        "--counts-of admissions",
                    )
                )
            break
    if not measure and not any(map(disease_key, (*context.about, context.grid.title, context.name))):
        context.doubt(
            with_flag(
                tr("Nothing says what is counted, so the numbers were read as cases."),
                "--counts-of changes it",
            )
        )
        if unknown:
            context.guesses.ask(_what_is_counted(unknown))
    context.guesses.values["counts_of"] = measure or "cases"
    return measure or "cases"


def _what_is_counted(name: str) -> Question:
    answers = [
        (words.measure_name(measure), (name, measure)) for measure in ("cases", "deaths", "admissions")
    ]
    own_name = tr("something else: keep that name"), (name, name)
    return Question(
        tr("What do the numbers under '{name}' count?", name=name), "columns", [*answers, own_name]
    )


def assign(context: Context, found: list[Counts], has_regions: bool) -> list[Counts]:
    """Give each of the counts its measure, region and group. Those that repeat another are dropped."""
    for one in found:
        one.said = replace(meaning(one.name), kind=meaning(one.name).kind or one.said.kind)
    counted = counted_by([one.name for one in found], has_regions)
    for one in found:
        one.disease, one.indicator = counted[one.name]
        if (told := context.told(one.name)) in REPORT_COUNTS:
            one.disease, one.indicator = "", told
        elif (name := told.partition(":")[0]) not in ("", one.name, *MEASURES) and parse(name).indicator:
            one.disease, one.indicator = parse(name)
    returns = [c for c in found if c.indicator in REPORT_COUNTS and context.told(c.name) in ("", c.indicator)]
    for one in returns:
        one.measure, one.kind, one.said = one.name, "new", Meaning(role="other")
    rates = [one for one in found if one not in returns and is_rate(context, one, found)]
    counts = [one for one in found if one not in rates + returns]
    apart = _by_disease(context, [one for one in counts if not context.told(one.name)], has_regions)
    rest = [one for one in counts if one not in apart]
    kept = apart + _assign_counts(context, rest, has_regions or bool(apart)) + returns
    kept.sort(key=lambda one: one.said.role == "other")
    kept += named_rates(context, rates, has_regions or bool(counts))
    for one in kept:
        place = one.region or one.group
        context.guesses.roles[one.name] = one.title + (f" ({place})" if place else "")
    return kept


def _by_disease(context: Context, counts: list[Counts], has_regions: bool) -> list[Counts]:
    """In a table of several diseases, the counts that keep their own names. None, in any other table."""
    if not several_diseases([Counted(one.disease, one.indicator) for one in counts], has_regions):
        return []
    apart = [one for one in counts if one.disease or (one.name and not one.said.measure)]
    for one in apart:
        counts_people = one.said.role != "other" and one.disease
        one.measure = (one.said.measure or "cases") if counts_people else one.name
        one.own_title = readable(one.name) if one.disease else ""
    _strata_in_names(apart)
    common = [one for one in apart if one.said.disease or len(counts) == 1]
    if (
        len({one.said.disease for one in common}) == 1
    ):  # "cases" and "deaths" still mean the one common disease
        for one in sorted(common, key=lambda one: (not one.said.measure, one.said.qualified, len(one.name))):
            if one.measure in MEASURES:
                context.aliases.setdefault(one.measure, one.title)
    return apart


def _strata_in_names(found: list[Counts]) -> None:
    """ "Cholera cases <5" and "Cholera cases 5+" are groups of "Cholera cases"."""
    wholes: dict[str, list[tuple[Counts, str]]] = {}
    for one in found:
        groups = " ".join(part[0].strip() for part in _STRATA.finditer(one.title))
        whole = " ".join(re.sub(r"\(\s*\)", "", _STRATA.sub("", one.title)).split()).strip(" ,-")
        wholes.setdefault(whole, []).append((one, groups))
    for whole, members in wholes.items():
        for one, group in members if len(members) > 1 else ():
            one.own_title, one.group = whole, group or "Total"
            one.disease, one.indicator = parse(whole)


def _check_claims(context: Context, found: list[Counts]) -> None:
    """Takes a measure from the columns whose other words, or whose numbers, speak against it."""
    cases = max((np.nansum(one.numbers()) for one in found if one.said.measure == "cases"), default=np.inf)
    for one in found:
        said, header = one.said, header_words(one.name)
        discarded = said.measure == "cases" and header & NOT_CASES
        unrelated = (
            said.measure == "deaths" and said.rest and not said.disease and np.sum(one.numbers()) > 2 * cases
        )
        if discarded or unrelated:
            one.said, one.indicator = replace(said, measure="", role="other"), ""
        elif (
            said.measure == "hospitalized"
            and said.kind != "level"
            and header & BY_PERIOD
            and header & CASE_WORDS
        ):
            one.said = replace(said, kind="new")
        elif (
            said.measure == "hospitalized"
            and not said.kind
            and header & CASE_WORDS
            and context.guesses.period
        ):
            context.guesses.ask(_admitted_or_in_hospital(one.name))


def _admitted_or_in_hospital(name: str) -> Question:
    return Question(
        tr(
            "Does '{name}' count the new admissions of each period, or the people in hospital at its end?",
            name=name,
        ),
        "columns",
        [
            (tr("new admissions"), (name, "admissions:new")),
            (tr("people in hospital"), (name, "hospitalized:level")),
        ],
    )


def _assign_counts(context: Context, found: list[Counts], has_regions: bool) -> list[Counts]:
    _check_claims(context, found)
    named = [c for c in found if c.said.measure and c.said.role != "other"]
    general = [c for c in found if c.said.role == "count" or not c.name]
    unknown = [c for c in found if c not in named + general and c.said.role != "other"]
    unnamed = [c for c in unknown if not context.told(c.name)]
    lone = ""
    if not named and len(unnamed) == len(unknown) and all(c.said.kind == "total" for c in general):
        groups = all(is_group(c.name.replace("-", " ").strip("+<>"), c.name) for c in unknown)
        if len(unknown) > 1 and (groups or not has_regions):
            for one in unknown:
                one.said = Meaning(rest=one.name)
            general += unknown
        elif len(unknown) == 1 and not general and not header_words(unknown[0].name) & NOT_CASES:
            lone = unknown[0].name if unknown[0].rows is None else ""
            unknown[0].said = replace(unknown[0].said, rest="")
            general = unknown
        elif len(unknown) > 1 and not general and unknown[0].rows is None:
            context.doubt(
                with_flag(
                    tr("Nothing says which column holds the cases, so each was kept under its own name."),
                    '--column "NAME=cases" chooses one',
                )
            )
            context.guesses.ask(which_holds_cases([one.name for one in unknown]))
    elif named and general:  # "Cases, Cumulative, Deaths": a bare word belongs to the measure before it
        for one in general:
            before = [c for c in found[: found.index(one)] if c in named]
            if before and one.said.kind in ("new", "cumulative") and one.said.kind != before[-1].said.kind:
                one.said = replace(one.said, measure=before[-1].said.measure)
                named.append(one)
        general = []
    if named:  # beside known measures, a column of fractions under an unknown name counts nothing
        fractions = [
            c for c in unnamed if c.values.ndim == 1 and c.rows is None and (c.values[:1000] % 1 > 0).any()
        ]
        found = [one for one in found if one not in fractions]
        if len(unnamed) > 2 and not has_regions and all(one.said.rest for one in named) and len(named) == 1:
            context.doubt(
                tr(
                    "'{name}' was read as {measure}, and not as a region.",
                    name=named[0].name,
                    measure=words.measure_name(named[0].said.measure),
                )
            )
    usual = default_measure(context, lone) if any(not context.told(c.name) for c in general) else ""
    for one in found:
        one.measure = one.said.measure if one in named else usual if one in general else one.name
        if one.measure in LEVELS[1:] and one.said.kind in ("new", "cumulative"):
            one.measure = "admissions" if one.measure == "hospitalized" else one.name  # not beds in use
        if one.measure == "admissions" and not one.said.kind:
            one.said = replace(one.said, kind="daily")
    _spread(
        context, [c for c in named + general if c.measure != c.name or c.measure in MEASURES], has_regions
    )
    for one in found:
        if told := context.told(one.name):
            measure, _, kind = told.rpartition(":")
            one.measure, one.kind = (
                (standard_measure(measure), kind) if kind in KINDS else (standard_measure(told), "")
            )
    rivals: dict[tuple[str, str, str], list[Counts]] = {}
    for one in found:
        rivals.setdefault((one.measure, one.region, one.group), []).append(one)
    kept = [one for group in rivals.values() for one in settle(context, group)]
    blank = [one.unreported for one in kept if one.unreported is not None]
    for one in kept:  # a row with any new count is a report, and its other blanks may mean none
        if one.maybe_none is not None:
            one.maybe_none = one.maybe_none & ~np.all(blank, axis=0)
    return kept


def _spread(context: Context, found: list[Counts], has_regions: bool) -> None:
    """Where one measure has a column for each region or group, take them from the names."""
    by_age: dict[str, list[Counts]] = {}
    for one in found:
        if one.said.measure and (whole := _AGES.sub("", fold(one.name))) != fold(one.name):
            by_age.setdefault(whole.strip(" ,()"), []).append(one)
    if len(by_age) == len({one.measure for one in found}) and sum(map(len, by_age.values())) == len(
        found
    ) > len(by_age):
        for one in found:  # "Malaria cases <5" and "Malaria cases 5+"
            one.group = " ".join(part[0].strip() for part in _AGES.finditer(one.name)) or one.name
            one.disease = parse(_AGES.sub("", one.name)).disease if one.disease else ""
        return
    rests: dict[str, set[str]] = {}
    for one in found:
        if one.said.qualified and is_group(one.said.rest, one.name):  # local and imported cases
            one.said = replace(one.said, qualified=False)
        if one.said.rest and not one.said.qualified:
            rests.setdefault(one.measure, set()).add(one.said.rest)
    if max(map(len, rests.values()), default=0) < 2:
        return
    apart = [one for one in found if one.said.rest and not one.said.qualified]
    plain = [one for one in found if not one.said.rest]
    if all(is_group(one.said.rest.replace("-", " ").strip("+<>"), one.name) for one in apart):
        for one in apart:
            if not any(whole.measure == one.measure for whole in plain):
                one.group = one.said.rest
    elif not has_regions and all(one.said.kind == "total" for one in plain):
        for one in apart + plain:
            one.region = one.said.rest or "Total"
