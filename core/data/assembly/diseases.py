"""Settles the disease and the indicator of every label of a file, once all its labels are known."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from core.data.columns.disease_names import condition_in, disease_key, is_condition, only_disease
from core.data.columns.labels import Counted, is_known, parse
from core.data.columns.vocabulary import meaning
from core.data.dataset import Source
from core.data.disease import diseases_named
from core.data.indicators import CASE_COUNTS, LEVELS, MEASURES, REPORT_COUNTS
from core.data.names import squashed
from core.data.sources.bundled import SAMPLES

if TYPE_CHECKING:
    from core.data.assembly.sums import Read

_NEW_COUNTS = {"hospitalized": "admissions", "icu": "icu admissions"}

_INITIALS = (
    "sars",
    "mers",
    "ehec",
    "rsv",
    "ili",
    "sari",
    "hfmd",
    "hiv",
    "tb",
)  # which a file's name has in lower case


def file_disease(source: Source) -> str:
    """The one disease that a file's title, sheet, name or publisher tells of, in its own word for it."""
    lines = source.about.splitlines()
    if not diseases_named(source.about):
        lines += [str(one.title) for one in SAMPLES if one.credit == source.credit]
    named = [name for line in lines if (name := condition_in(line))]
    if presets := diseases_named("\n".join(lines)):
        own = (
            name
            for name in named
            if diseases_named(name) == presets and re.fullmatch(r"[A-Z][^A-Z\d]+", name)
        )
        return next(own, presets[0].name) if len(presets) == 1 else ""
    if len({name.lower() for name in named}) != 1:
        return ""
    return named[0].upper() if named[0].lower() in _INITIALS else named[0][:1].upper() + named[0][1:]


def name_diseases(found: Sequence["Read"], of_file: str) -> None:
    """Gives the series of one file, and their strata, the disease and the indicator that `settled` finds."""
    examples = {read.series.measure: read.series for read in reversed(found)}
    counted = {label: Counted(one.disease, one.indicator) for label, one in examples.items()}
    counted = settled(counted, {label: one.kind for label, one in examples.items()}, of_file)
    for read in found:
        _restate(read, **counted[read.series.measure]._asdict())


def reconcile_diseases(found: Sequence["Read"]) -> None:
    """Among several files, a disease gets one name. Two that share a label in one place get labels of their own."""
    names: dict[str, str] = {}
    for name in dict.fromkeys(read.series.disease for read in found):
        of_file = all(r.series.measure in MEASURES for r in found if r.series.disease == name)
        alike = next((other for other in names.values() if same_disease(other, name, of_file)), name)
        names[name] = alike
    if len(named := {name for name in names.values() if name and parse(name).indicator != "deaths"}) == 1:
        names[""] = named.pop()
    diseases: dict[tuple[str, str], set[str]] = {}
    for read in found:
        if not read.series.counts_reports:
            _restate(read, disease=names[read.series.disease])
        diseases.setdefault((read.series.region, read.series.measure), set()).add(read.series.disease)
    if any(len(sharing - {""}) > 1 for sharing in diseases.values()):
        for read in found:
            if (one := read.series).measure in MEASURES and one.disease:
                own_kind = _is_own_kind(Counted(one.disease, one.indicator))
                _restate(read, measure=one.disease if own_kind else f"{one.disease} {one.measure}")


def same_disease(one: str, other: str, in_any_language: bool = True) -> bool:
    """Whether two names differ only in spelling or, if both are just a common disease's name, in language."""
    if squashed(one) == squashed(other):
        return True
    presets = diseases_named(one)
    plain = in_any_language and only_disease(one) and only_disease(other)
    return plain and len(presets) == 1 and presets == diseases_named(other)


def _restate(read: "Read", **fields: str) -> None:
    """Changes series that the reader has not yet handed out, which spares copying them."""
    for series in (read.series, *read.strata):
        vars(series).update(fields)
    if read.triangle and "measure" in fields:
        read.triangle = replace(read.triangle, measure=fields["measure"])


def settled(counted: Mapping[str, Counted], kinds: Mapping[str, str], of_file: str) -> dict[str, Counted]:
    """What each label of one file counts. `kinds` has each label's `Series.kind`.

    A label that names no disease takes the one that the others name, or else the file's. No two labels are left with
    the same disease and indicator: the plainest keeps it, and the others are known by their labels alone.
    """
    found = {label: _as_labelled(label, one, kinds[label]) for label, one in counted.items()}
    named = [one for one in found.values() if one.disease and not _is_own_kind(one)]
    unnamed = {one.indicator for one in found.values() if not one.disease}
    if of_file and not any(map(is_known, named)) and all(label in MEASURES for label in _named(found)):
        found = {label: one._replace(disease="") if one in named else one for label, one in found.items()}
        named = []
    alike = len({disease_key(one.disease) or one.disease for one in named}) == 1
    if alike and not (unnamed & {one.indicator for one in named} & set(CASE_COUNTS)):
        of_file = min((one.disease for one in named), key=len)
    elif named and (len(set(_named(found))) > 1 or disease_key(of_file) == disease_key(named[0].disease)):
        of_file = ""
    taken: set[Counted] = set()
    # Published totals hold corrections that the new counts beside them lack.
    for label in sorted(
        found, key=lambda label: (label not in MEASURES, meaning(label).kind == "new", len(label))
    ):
        one = found[label]
        if not one.disease and one.indicator not in REPORT_COUNTS:
            one = one._replace(disease=of_file)
        found[label] = one._replace(indicator="") if one in taken else one
        taken.add(one)
    return _plain_cases(found)


def _named(found: Mapping[str, Counted]) -> list[str]:
    return [label for label, one in found.items() if one.disease]


def _is_own_kind(one: Counted) -> bool:
    """Whether these are deaths such as maternal ones, whose name is their whole label."""
    return one.indicator == "deaths" and parse(one.disease) == one


def _as_labelled(label: str, one: Counted, kind: str) -> Counted:
    """An indicator that suits the label and the kind. A standard label's disease is the known name in its subject."""
    if kind == "rate":
        return one._replace(indicator="")
    if label in MEASURES:
        whole_name = is_condition(one.disease) or _is_own_kind(one)
        disease = one.disease if whole_name else condition_in(one.disease) or one.disease
        return Counted(disease, one.indicator if label == "cases" and one.indicator in CASE_COUNTS else label)
    if (kind == "level") != (one.indicator in LEVELS):
        return one._replace(indicator=_NEW_COUNTS.get(one.indicator, ""))
    return one


def _plain_cases(found: dict[str, Counted]) -> dict[str, Counted]:
    """The label "cases" is said to be confirmed or suspected only where that tells it from another count."""
    if cases := found.get("cases"):
        others: Sequence[str] = [one.indicator for one in found.values() if one.disease == cases.disease]
        if sum(indicator in CASE_COUNTS for indicator in others) == 1:
            found["cases"] = cases._replace(indicator="cases")
    return found
