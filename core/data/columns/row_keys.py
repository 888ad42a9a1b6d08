"""Which region, province and group each row of a table belongs to."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from core.data.choices import Question, with_flag
from core.data.columns.lexicon import AGE_WORDS, SEX_WORDS
from core.data.columns.vocabulary import header_words, is_group, meaning, place_in, without_origin
from core.data.formats.cells import Codes, Column, Mask
from core.data.names import PART_OF, is_total
from core.data.reading.context import Context
from core.text.i18n import tr

NO_REGION = "(no region)"
_NO_PLACES = ("date", "week", "month", "year", "measure", "disease", "split")
_INDENTED = re.compile(r"\.{2,} ?")


class Key(NamedTuple):
    region: str
    province: str = ""
    groups: tuple[str, ...] = ()
    below: tuple[str, ...] = ()  # the places within the province, from the largest down


@dataclass
class KeyColumns:
    region: Column | None = None
    province: Column | None = None
    splits: list[Column] = field(default_factory=list)
    below: list[Column] = field(default_factory=list)  # places within the province

    def all(self) -> list[Column]:
        return [column for column in (self.region, self.province, *self.below, *self.splits) if column]


def combine(codes: list[Codes], length: int) -> tuple[Codes, int]:
    """One code for each combination of several, and how many there are."""
    joint, count = np.zeros(length, dtype=np.intp), 1
    sizes = [int(one.max(initial=0)) + 1 for one in codes]
    for at, one in enumerate(codes):
        joint, count = joint * sizes[at] + one, count * sizes[at]
        if at + 1 < len(codes) and count * sizes[at + 1] < 4 * length:
            continue  # still few enough to be numbered together with the next
        if joint.max(initial=0) < 4 * length:  # counting is quicker than hashing
            present = np.bincount(joint) > 0
            joint, count = (np.cumsum(present) - 1)[joint], int(present.sum())
        else:
            joint, found = pd.factorize(joint)
            count = len(found)
    return joint, count


def holds_ids(column: Column) -> bool:
    """Whether a column holds codes, by its header or by cells such as 05 and DHIS2's "O6uvpzGd5pu"."""
    ids = [re.fullmatch(r"(?=.*[a-z\d][A-Z\d])[A-Za-z][A-Za-z\d]{10}", text) for text in column.sample]
    return column.numeric or meaning(column.name).code or (bool(ids) and sum(map(bool, ids)) > 0.8 * len(ids))


def _spaced(column: Column, name: str) -> str:
    """ECDC writes spaces as underscores. Anyone else's underscores belong to the name."""
    return (name.replace("_", " ") if column.name.lower() == "countriesandterritories" else name).strip()


def _distinct(columns: list[Column], rows: Mask, *more: Codes) -> int:
    return combine([*(c.groups[0][rows] for c in columns), *more], int(rows.sum()))[1]


def key_columns(context: Context, free: list[Column], rows: Mask, line_list: bool = False) -> KeyColumns:
    """The columns whose names, or the user's word, say that they hold places or groups."""
    told = {role: [c for c in free if context.told(c) == role] for role in ("region", "province", "split")}
    open_ones = [column for column in free if not context.told(column)]
    places = [c for c in open_ones if meaning(c.name).role == "place" and (c.sample or any(c.labels))]
    places = [c for c in places if not _counts_of_a_place(c)]
    places = [c for c in places if not holds_ids(c)] or [c for c in places if not c.numeric] or places
    places.sort(key=lambda c: (meaning(c.name).size, _level(c) or 99, bool(meaning(c.name).rest)))
    chain = [*told["region"], *told["province"]]
    if len(told["region"]) > 1 or len(told["province"]) > 1:  # the larger places are fewer
        chain.sort(key=lambda column: len(column.labels))
    for column in [] if told["region"] else places:
        if not chain or _level(column) or _is_finer(column, chain, rows):
            chain.insert(len(chain) - len(told["province"]), column)
    splits = told["split"] + [c for c in open_ones if meaning(c.name).role == "split"]
    splits = [
        c for c in splits if context.told(c) or (len(c.labels) > 1 and not _only_codes(c, splits, rows))
    ]
    keys = KeyColumns(*chain[:2], splits=[] if line_list else splits)  # type: ignore[arg-type, misc]
    if not line_list or any(map(_level, chain)) or len(told["province"]) > 1:
        keys.below = chain[2:]
    return keys


def _counts_of_a_place(column: Column) -> bool:
    """As under "Region 4"."""
    return bool(column.numeric and meaning(column.name).rest and not meaning(column.name).code)


def _only_codes(column: Column, splits: list[Column], rows: Mask) -> bool:
    """Whether a column holds the codes of groups that another names."""
    named = (other for other in splits if not meaning(other.name).code)
    return meaning(column.name).code and any(
        _distinct([c, column], rows) <= _distinct([c], rows) + 1 for c in named
    )


def _level(column: Column) -> int:
    """The level in a header such as DHIS2's "orgunitlevel2", or 0."""
    found = re.search(r"(?:level|niveau|nivel) ?(\d)", column.name, re.IGNORECASE)
    return int(found[1]) if found else 0


def _is_finer(column: Column, chain: list[Column], rows: Mask) -> bool:
    """Whether a column names parts of the places before it, and not their continent or their code."""
    own, before = _distinct([column], rows), _distinct(chain, rows)
    if own < before and "" not in column.groups[1] and _distinct([*chain, column], rows) == before:
        return False
    if _level(chain[-1]):  # the unit's own name only repeats its lowest level
        return _distinct([*chain, column], rows) > before
    same = meaning(column.name).size == meaning(chain[-1].name).size
    return not (same and _distinct([*chain, column], rows) == before)


def add_unnamed(
    context: Context, keys: KeyColumns, texts: list[Column], rows: Mask, slots: list[Codes]
) -> None:
    """Where rows share a date and region, look for the column of text that tells them apart."""
    total = int(rows.sum())
    places = [column for column in (keys.region, keys.province, *keys.below) if column]
    if keys.splits and not any(map(context.told, keys.splits)) and _distinct(places, rows, *slots) == total:
        keys.splits = []  # they describe the rows, as a mean age does, and do not split them
    texts = [column for column in texts if column not in keys.all() and not context.told(column)]
    while texts and (repeats := total - _distinct(keys.all(), rows, *slots)):
        left = {column: total - _distinct([*keys.all(), column], rows, *slots) for column in texts}
        useful = [c for c in texts if left[c] <= 0.75 * repeats and repeats > total / 10]
        totalled = [
            c for c in texts if left[c] <= 0.25 * repeats and not useful and any(map(is_total, c.labels))
        ]
        if groups := [c for c in texts if left[c] < repeats and _holds_groups(c)] or totalled:
            keys.splits.append(groups[0])
            texts.remove(groups[0])
            continue
        if not useful:
            useful = [
                c for c in texts if left[c] < repeats and not meaning(c.name).code and len(c.labels) == 2
            ]
        if not useful or not (keys.region or repeats > total / 10):
            return
        column = min(useful, key=lambda c: meaning(c.name).code)
        texts.remove(column)
        if keys.region is None:
            keys.region = column
            if left[column] and (larger := _larger_places(context, column, texts, rows)):
                texts.remove(larger)
                keys.region, keys.province, column = larger, column, larger
            if column.named:
                context.doubt(
                    with_flag(
                        tr("The column '{name}' was taken to name the regions.", name=column.name),
                        "--column changes it",
                    )
                )
            continue
        answers = [(tr("add them up"), (column.name, "split"))]
        if keys.province is None:
            answers.append((tr("keep each one, and their sum"), (column.name, "province")))
        answers.append((tr("keep each one as a region"), (column.name, "region")))
        answers.append((tr("keep them apart, as different things"), (column.name, "measure")))
        raise Question(
            tr(
                "Rows for the same date and region differ in '{name}'. What should be done with them?",
                name=column.name,
            ),
            "columns",
            answers,
        )


def _holds_groups(column: Column) -> bool:
    """Whether its cells are sexes, bands of age, or local and imported cases."""
    texts = [text for text in column.sample if not text.isdecimal()]
    grouped = [is_total(text) or is_group(text.replace("-", " ").strip("+<>"), text) for text in texts]
    return 2 * len(texts) > len(column.sample) and all(grouped)


def _larger_places(context: Context, column: Column, texts: list[Column], rows: Mask) -> Column | None:
    """The column just before one of places, if nearly each of those lies in one of its own."""
    at = context.grid.columns.index(column)
    before = next((other for other in texts if at and other is context.grid.columns[at - 1]), None)
    places = _distinct([column], rows)
    if (
        before
        and 2 < _distinct([before], rows) <= places / 2
        and _distinct([before, column], rows) <= 1.2 * places
    ):
        return before
    return None


def row_keys(context: Context, keys: KeyColumns, rows: Mask) -> tuple[Codes, list[Key]]:
    """For each of the chosen rows, its place in a list of keys."""
    columns = keys.all()
    for role, column in [
        ("region", keys.region),
        ("province", keys.province),
        *(("province", c) for c in keys.below),
        *(("split", c) for c in keys.splits),
    ]:
        if column:
            context.guesses.roles[column.name] = _kind_of_group(context, column) if role == "split" else role
    codes = [column.groups[0] if rows.all() else column.groups[0][rows] for column in columns]
    if keys.region and len(columns) == 1 and any(map(_INDENTED.match, keys.region.labels)):
        index: dict[Key, int] = {}
        places = [index.setdefault(key, len(index)) for key in _indented(keys.region, rows)]
        return np.array(places, dtype=np.intp), list(index)
    if keys.region and "" in keys.region.groups[1]:
        codes[0] = _filled_down(context, keys.region, codes[0])
    joint, count = combine(codes, int(rows.sum()))
    first = np.empty(count, dtype=np.intp)  # any one row of each key
    first[joint] = np.arange(len(joint))
    labels = [
        [c.groups[1][code] for code in own[first].tolist()] for c, own in zip(columns, codes, strict=True)
    ]
    regions = (
        [_spaced(keys.region, name) or NO_REGION for name in labels.pop(0)] if keys.region else [""] * count
    )
    provinces = labels.pop(0) if keys.province else [""] * count
    below = [labels.pop(0) for _ in keys.below]
    groups = zip(*labels, strict=True) if labels else [()] * count
    found = [Key(*key) for key in zip(regions, provinces, groups, strict=True)]
    found = _origins_as_groups(found)
    levelled = bool(keys.province and _level(keys.province))
    if below or levelled:
        paths = [tuple(filter(None, path)) for path in zip(regions, provinces, *below, strict=True)]
        if levelled:  # a unit's own row, beside those of the units within it, is their total
            wholes = {path[:length] for path in paths for length in range(1, len(path))}
            paths = [(*path, "Total") if path in wholes else path for path in paths]
        found = [
            Key(path[0], "".join(path[1:2]), key.groups, path[2:])
            for path, key in zip(paths, found, strict=True)
        ]
    return joint, found


def _kind_of_group(context: Context, column: Column) -> str:
    said = header_words(column.name)
    return context.role(column) or ("age" if said & AGE_WORDS else "sex" if said & SEX_WORDS else "split")


def region_codes(
    keyed: KeyColumns, free: list[Column], rows: Mask, key_of_row: Codes, keys: list[Key]
) -> dict[str, str]:
    """The code of each place, from any column of codes that pairs one to one with the places of some level."""
    found: dict[str, str] = {}
    paths = [[name for name in (key.region, key.province, *key.below) if name] for key in keys]
    paths = [path[:-1] if len(path) > 1 and is_total(path[-1]) else path for path in paths]
    for column in free if keyed.region else ():
        said = meaning(column.name)
        if column in keyed.all() or not (said.role == "place" or said.code) or said.role in _NO_PLACES:
            continue
        if keyed.province and not holds_ids(column):  # another name, such as that of the lowest level again
            continue
        theirs, codes = column.groups[0][rows], column.groups[1]
        paired = np.zeros(len(keys), dtype=np.intp)
        paired[key_of_row] = theirs
        if (paired[key_of_row] != theirs).any():
            continue
        for depth in range(max(map(len, paths)), 0, -1):
            pairs = {(PART_OF.join(path[:depth]), codes[at]) for path, at in zip(paths, paired, strict=True)}
            if len(dict(pairs)) == len(pairs) == len({code for _, code in pairs} - {""}):
                found = dict(sorted(pairs)) | found
                break
    return found


def _origins_as_groups(keys: list[Key]) -> list[Key]:
    """Local and imported cases are parts of one place, even where they stand in the column of regions."""
    if not any("import" in key.region.lower() for key in keys):
        return keys
    split = [without_origin(key.region) for key in keys]
    origins: dict[str, set[str]] = {}
    for place, origin in split:
        origins.setdefault(place, set()).add(origin)
    return [
        key._replace(region=place, groups=(*key.groups, origin)) if len(origins[place] - {""}) > 1 else key
        for key, (place, origin) in zip(keys, split, strict=True)
    ]


def _indented(column: Column, rows: Mask) -> list[Key]:
    """TabNet lists each region's total, and under it its municipalities with dots before their names."""
    keys, region = [], NO_REGION
    for text in map(column.text, np.flatnonzero(rows).tolist()):
        if dots := _INDENTED.match(text):
            keys.append(Key(region, text[dots.end() :]))
        else:
            region = text or NO_REGION
            keys.append(Key(region, "Total"))
    return keys


def _filled_down(context: Context, column: Column, codes: Codes) -> Codes:
    """A name that is written only on the first of its rows stands for the rest of them."""
    named = codes != column.groups[1].index("")
    if named.all() or not named[0] or len(np.unique(codes[named])) < named.sum() or named.mean() > 0.5:
        return codes
    context.doubt(tr("Rows with nothing under '{name}' were given the name above them.", name=column.name))
    return codes[np.maximum.accumulate(np.where(named, np.arange(len(codes)), 0))]


def default_region(context: Context, by_sheet: bool) -> str:
    """The region of a table that names none."""
    sheet = place_in(context.grid.sheet) if by_sheet else ""
    name = sheet or context.choices.region_name or place_in(context.name) or "All areas"
    context.guesses.values["region_name"] = name
    return name
