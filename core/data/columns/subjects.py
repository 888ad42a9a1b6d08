"""Columns whose cells say what each row counts: its disease, its pathogen or its indicator."""

from dataclasses import dataclass, field

import numpy as np

from core.data.columns.counts import Counts
from core.data.columns.disease_names import disease_key
from core.data.columns.labels import Counted, parse
from core.data.columns.measures import assign
from core.data.columns.row_keys import combine, holds_ids
from core.data.columns.vocabulary import Meaning, meaning, readable
from core.data.formats.cells import Codes, Column, Mask
from core.data.indicators import CASE_COUNTS, LEVELS, MEASURES
from core.data.names import fold, is_total
from core.data.places.strata import stratum_label
from core.data.reading.context import Context

_ROLES = {"disease": "disease", "indicator": "measure"}
_UNNAMED = "(no name)"
_MOST_LABELS = 500  # more than this under an unknown header is free text


@dataclass
class Labels:
    """The `indicator` names the measure of a table's one column of numbers. `subjects` divide any measure."""

    indicator: Column | None = None
    subjects: list[Column] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)  # those, and any that only repeat them
    only: str = ""  # the indicator, where every row has the same

    def codes(self, rows: Mask) -> list[Codes]:
        return [column.groups[0][rows] for column in (self.indicator, *self.subjects) if column]


def _texts(column: Column, rows: Mask) -> list[str]:
    codes, labels = column.groups
    if rows.all():
        return labels
    return [labels[code] for code in np.flatnonzero(np.bincount(codes[rows])).tolist()]


def _kind(context: Context, column: Column, rows: Mask) -> str:
    """Whether a column holds indicators or diseases, by the user's word, its header or its cells."""
    said, told = meaning(column.name), context.told(column)
    if (told and told != "measure") or (not told and (said.role in ("place", "split") or not column.sample)):
        return ""
    if said.role == "disease" or context.role(column) == "disease":
        return "" if column.numeric and not told and not said.code else "disease"
    if told or said.role == "measure" or (fold(column.name) == "data" and not column.numeric):
        return "indicator"
    if column.numeric or len(set(column.sample)) > 90 or len(column.labels) > _MOST_LABELS:
        return ""
    if np.mean(np.array([bool(text) for text in column.labels])[column.codes[rows]]) <= 0.9:
        return ""
    cells = [meaning(text) for text in column.sample]
    if np.mean([bool(cell.disease) for cell in cells]) >= 0.5:
        return "disease"
    return "indicator" if np.mean([bool(c.measure) and len(c.rest.split()) < 2 for c in cells]) >= 0.5 else ""


def find_labels(context: Context, free: list[Column], rows: Mask, one_column: bool) -> Labels:
    """`one_column` says that the table has one column of numbers, whose header leaves their measure open."""
    kinds = {column: kind for column in free if (kind := _kind(context, column, rows))}
    labels = Labels(columns=list(kinds))
    varying = []
    for column in sorted(kinds, key=lambda c: (holds_ids(c), bool(context.told(c)))):  # names before ids
        texts = _texts(column, rows)
        if len(texts) > 1:
            varying.append(column)
        elif context.told(column) or not holds_ids(column):
            context.about.append(texts[0])
            if "disease" in (meaning(column.name).role, context.role(column)) and not is_total(texts[0]):
                context.disease = context.disease or texts[0]
            context.guesses.roles[column.name] = _ROLES[kinds[column]]
            said = meaning(texts[0])
            if kinds[column] == "indicator" and (said.measure or said.role in ("rate", "derived", "other")):
                labels.only = labels.only or texts[0]
    if one_column:
        labels.indicator = next((column for column in varying if kinds[column] == "indicator"), None)
    for column in (column for column in varying if column is not labels.indicator):
        alike = [c for c in (labels.indicator, *labels.subjects) if c and kinds[c] == kinds[column]]
        before, after = (
            combine([c.groups[0][rows] for c in chosen], int(rows.sum()))[1]
            for chosen in (alike, [*alike, column])
        )
        if after > before:
            labels.subjects.append(column)
    context.guesses.roles.update(
        (c.name, _ROLES[kinds[c]]) for c in (labels.indicator, *labels.subjects) if c
    )
    return labels


def subject_rows(context: Context, columns: list[Column], rows: Mask) -> dict[str, Mask]:
    """The name of each disease or other subject, and which of the chosen rows are its own."""
    codes = [column.groups[0][rows] for column in columns]
    joint, count = combine(codes, int(rows.sum()))
    example = np.empty(count, dtype=np.intp)
    example[joint] = np.arange(len(joint))
    found: dict[str, Mask] = {}
    for code, row in enumerate(example.tolist()):
        texts = list(dict.fromkeys(c.groups[1][own[row]] for c, own in zip(columns, codes, strict=True)))
        texts = [text for text in texts if not any(other.startswith(f"{text} ") for other in texts)]
        name = " ".join([texts[0], *(text for text in texts[1:] if not is_total(text))]).strip() or _UNNAMED
        context.guesses.roles.setdefault(name, "measure")
        if context.told(name) != "ignore":
            found[name] = found.get(name, False) | (joint == code)
    return found


def labelled_counts(
    context: Context, labels: Labels, columns: list[Counts], rows: Mask, has_regions: bool
) -> list[Counts]:
    """The counts of each subject and measure. The one that is shown first leads the list."""
    if labels.indicator:
        columns = _by_indicator(context, labels.indicator, columns[0], rows)
    elif labels.only and len(columns) == 1 and not context.told(columns[0].name):
        said = meaning(columns[0].name)
        if not said.measure and said.role in ("", "count"):
            columns = [Counts(labels.only, columns[0].values, said=Meaning(kind=said.kind))]
    if not labels.subjects:
        found = assign(
            context, [one for one in columns if one.filled()], has_regions or bool(labels.indicator)
        )
        context.about += [one.name for one in found if not one.own_title and one.measure in MEASURES][:6]
    else:
        found = []
        subjects = subject_rows(context, labels.subjects, rows)
        heard = len(context.about)
        context.about += list(subjects)  # only while they are assigned: no one of them is the file's disease
        for subject, own in subjects.items():
            parts = [
                Counts(one.name, one.values, own if one.rows is None else own & one.rows, one.said)
                for one in columns
            ]
            for one in assign(
                context, [one for one in parts if one.filled()], has_regions or bool(labels.indicator)
            ):
                one.own_title = _title(
                    context, subject, one, bool(labels.indicator or (one.name and one.name == labels.only))
                )
                one.disease, one.indicator = of_subject(subject, one)
                found.append(one)
        del context.about[heard:]
    if found and not any(one.title in MEASURES for one in found):
        main = max(found, key=_interest)
        plain = (
            one for one in found if main.disease and (one.disease, one.indicator) == (main.disease, "cases")
        )
        main = max(plain, key=_interest, default=main) if main.indicator in CASE_COUNTS else main
        found.insert(0, found.pop(found.index(main)))
    for one in reversed(found):
        if one.name and not (one.region or one.group):
            context.aliases[one.name] = one.title
        elif one.name and one.own_title and one.group and not labels.subjects:
            in_group = one.title if is_total(one.group) else stratum_label(one.title, one.group)
            context.aliases[one.name] = context.aliases[readable(one.name)] = in_group
    return found


def _by_indicator(context: Context, column: Column, numbers: Counts, rows: Mask) -> list[Counts]:
    codes, labels = column.groups[0][rows], column.groups[1]
    said = Meaning(kind=meaning(numbers.name).kind)
    wanted = [
        code for code in np.flatnonzero(np.bincount(codes)).tolist() if context.told(labels[code]) != "ignore"
    ]
    plain = [code for code in wanted if meaning(labels[code]).role != "derived" or context.told(labels[code])]
    return [Counts(labels[code] or _UNNAMED, numbers.values, codes == code, said) for code in plain or wanted]


def of_subject(subject: str, one: Counts) -> Counted:
    """What is counted in the rows of one disease. Its name may tell the indicator too, as "Cholera deaths" does."""
    indicator = one.measure if one.measure in MEASURES and one.indicator not in CASE_COUNTS else one.indicator
    named = parse(subject)
    if (
        named.disease
        and indicator == "cases"
        and set(fold(subject).split()) - set(fold(named.disease).split())
    ):
        return named if named.indicator else Counted(subject, indicator)
    return Counted(subject, named.indicator if named == (subject, "deaths") else indicator)


def _title(context: Context, subject: str, one: Counts, by_indicator: bool) -> str:
    """A measure of one subject: "Dengue Fever" for its cases, and otherwise such as "Influenza detections"."""
    if told := context.told(subject):
        return told if one.measure == "cases" else f"{told} {one.title}"
    what = readable(one.name) if by_indicator else one.title
    if fold(what) == "cases":
        return subject
    return what if disease_key(what) and disease_key(what) == disease_key(subject) else f"{subject} {what}"


def _interest(one: Counts) -> tuple[bool, bool, bool, float]:
    """Cases or admissions come before other counts, counts before tests and rates, and the larger first."""
    counts = one.kind != "rate" and one.said.role != "other" and one.measure not in LEVELS
    main = counts and one.measure in ("cases", "admissions") and one.indicator != "tested"
    own = one.values if one.rows is None else one.values[one.rows]
    named = not is_total(one.title) and one.title != _UNNAMED
    return named, main, counts, float(np.nansum(own)) if main else 0.0
