"""Gives each place its population by year: from its own rows, from a table of populations, or from its parts."""

from collections import Counter
from collections.abc import Mapping, Sequence

from core.data.dataset import Note
from core.data.formats.cells import name_key
from core.data.layouts.population_table import Population
from core.data.names import PART_OF, is_total, own_name, squashed, without_kind
from core.data.places.sums import summed_population
from core.data.places.tree import parents_in
from core.data.series import Populations
from core.text import words
from core.text.i18n import trn


def populations_for(
    regions: Sequence[str], codes: Mapping[str, str], own: Sequence[Population], listed: Sequence[Population]
) -> tuple[dict[str, Populations], list[Note]]:
    """By region, with notes on what did not match. A figure beside the counts comes before one from a table."""
    people, unmatched = _matched(listed, regions, codes)
    for region in list(people):  # a listed figure is that of the mainland, where that is counted apart
        mainland = region + PART_OF + own_name(region)
        if PART_OF not in region and mainland in regions and mainland not in people:
            people[mainland] = people.pop(region)
    spelling = {name_key(region): region for region in regions}
    for name, sizes in _from_own_rows(own).items():
        if name_key(name) in spelling:
            people[spelling[name_key(name)]] = sizes
    people = _summed_upwards(people, regions)
    wholes = set(parents_in(regions, "").values())
    depths = {region.count(PART_OF) for region in people}
    lacking = [
        r
        for r in regions
        if r not in people and r not in wholes and r.count(PART_OF) <= max(depths, default=9)
    ]
    return people, _notes(unmatched, lacking) if listed else []


def _by_year(rows: Sequence[Population]) -> Populations:
    """One place's rows as a figure for each year. Groups are added up, unless one is their total or all repeat it."""
    years: dict[int, list[Population]] = {}
    for row in rows:
        years.setdefault(row.year, []).append(row)
    found = []
    for year, own in sorted(years.items()):
        for at in range(len(own[0].groups)):
            own = [row for row in own if is_total((*row.groups, "")[at])] or own
        sizes = [row.size for row in own]
        repeated = len(set(sizes)) == 1 and (len(sizes) > 2 or not any(own[0].groups))
        found.append((year, sizes[0] if repeated else sum(sizes)))
    return tuple(found)


def _from_own_rows(rows: Sequence[Population]) -> dict[str, Populations]:
    """The populations in a table of counts, by region. An unround figure that all parts repeat is their whole's."""
    places: dict[tuple[str, ...], list[Population]] = {}
    for row in rows:
        places.setdefault(row.path, []).append(row)
    people = {path: _by_year(own) for path, own in places.items()}
    for depth in range(max(map(len, people), default=0), 1, -1):
        parts: dict[tuple[str, ...], list[tuple[str, ...]]] = {}
        for path in people:
            if len(path) == depth:
                parts.setdefault(path[:-1], []).append(path)
        for whole, paths in parts.items():
            total = next((path for path in paths if is_total(path[-1])), None)
            sizes = {people[path][-1][1] for path in paths}
            if len(paths) > 2 and len(sizes) == 1 and min(sizes) % 1000:
                people[whole] = people[paths[0]]
                people = {path: size for path, size in people.items() if path not in paths}
            elif total:
                people[whole] = people.pop(total)
            elif whole in people and not _is_about(people[whole], [people[path] for path in paths]):
                people[(*whole, whole[-1])] = people.pop(whole)  # the rows that name no part are the mainland
    return {PART_OF.join(path): size for path, size in people.items()}


def _is_about(whole: Populations, parts: list[Populations]) -> bool:
    return abs(whole[-1][1] - sum(part[-1][1] for part in parts)) < 0.1 * whole[-1][1]


def _matched(
    rows: Sequence[Population], regions: Sequence[str], codes: Mapping[str, str]
) -> tuple[dict[str, Populations], list[str]]:
    """The populations of the regions that a table's rows stand for, and the names in it that fit none.

    A row is matched by its code, or else by its name, with the places above it to tell namesakes apart. Of a district
    and a province of one name, it is the one at the level of most other rows.
    """
    coded = {code: region for region, code in codes.items()}
    exact: dict[str, list[str]] = {}
    loose: dict[str, list[str]] = {}
    for region in regions:
        exact.setdefault(squashed(own_name(region)), []).append(region)
        loose.setdefault(without_kind(own_name(region)), []).append(region)
    places: dict[tuple[tuple[str, ...], tuple[str, ...]], list[Population]] = {}
    for row in rows:
        places.setdefault((row.path, row.codes), []).append(row)
    candidates = {}
    for path, ids in places:
        names = [*path[-1:], *ids]  # a file may have codes in place of names
        found = [coded[code] for code in ids if code in coded][:1]
        found = found or next((exact[key] for name in names if (key := squashed(name)) in exact), [])
        found = found or (loose.get(without_kind(path[-1]), []) if path else [])
        candidates[path, ids] = [
            region for region in found if len(found) < 2 and ids and region in codes
        ] or [region for region in found if _lies_in(region, path)]
    depths = Counter(
        (len(key[0]), found[0].count(PART_OF)) for key, found in candidates.items() if len(found) == 1
    )
    taken: dict[str, list[tuple[tuple[str, ...], tuple[str, ...]]]] = {}
    for (path, ids), found in candidates.items():
        likeliest = max((depths[len(path), region.count(PART_OF)] for region in found), default=0)
        found = [region for region in found if depths[len(path), region.count(PART_OF)] == likeliest]
        found = [region for region in found if region.count(PART_OF) == len(path) - 1] or found
        if len(found) == 1:
            taken.setdefault(found[0], []).append((path, ids))
    people = {}
    for region, keys in taken.items():
        best = [key for key in keys if len(key[0]) == region.count(PART_OF) + 1] or keys
        if len({_by_year(places[key]) for key in best}) == 1:  # namesakes that differ are not guessed between
            people[region] = _by_year(places[best[0]])
    used = {key for region in people for key in taken[region]}
    return people, [
        PART_OF.join(path) or ids[0] for path, ids in places if (path, ids) not in used and (path or ids)
    ]


def _lies_in(region: str, path: tuple[str, ...]) -> bool:
    """Whether nothing that a row says of the places above it contradicts a region's."""
    own, told = ({without_kind(name) for name in names[:-1]} for names in (region.split(PART_OF), path))
    return own <= told or told <= own


def _summed_upwards(people: Mapping[str, Populations], regions: Sequence[str]) -> dict[str, Populations]:
    """With a figure for each place that lacks one, where all its parts have theirs."""
    found = dict(people)
    parts: dict[str, list[str]] = {}
    for region, parent in parents_in(regions, "").items():
        parts.setdefault(parent, []).append(region)
    for whole in sorted(filter(None, parts), key=lambda region: -region.count(PART_OF)):
        if whole not in found and (
            total := summed_population([found.get(part, ()) for part in parts[whole]])
        ):
            found[whole] = total
    return found


def _notes(unmatched: list[str], lacking: list[str]) -> list[Note]:
    """Tells which rows of a table of populations fit no place, and which places it leaves without one."""
    messages = []
    if lacking:
        messages.append(
            trn(
                "{count} place has no row in the table of populations, and so no rates: {names}. Add it, spelt as in "
                "the counts.",
                "{count} places have no row in the table of populations, and so no rates: {names}. Add them, spelt "
                "as in the counts.",
                len(lacking),
                names=_some(lacking),
            )
        )
    if unmatched:
        messages.append(
            trn(
                "{count} row of the table of populations matches no single place in the counts: {names}.",
                "{count} rows of the table of populations match no single place in the counts: {names}.",
                len(unmatched),
                names=_some(unmatched),
            )
        )
    return [Note(code="population", message=message) for message in messages]


def _some(names: list[str]) -> str:
    return words.abridged([words.named(name) for name in names], 20)
