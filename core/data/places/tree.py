"""The tree of places, from the names of a data set's regions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from core.data.names import PART_OF, own_name
from core.data.series import Populations

_DIVIDED = 0.8  # the share of a level's places that must have parts, for the next level to stand for it


@dataclass(frozen=True)
class Place:
    """One node. `region` is its full name, by which its series are found."""

    region: str
    level: int  # 0 for the root, and for a user's group, which stands beside the tree
    parent: str | None
    parts: tuple[str, ...]  # the places just below it, or a group's members
    code: str = ""
    populations: Populations = ()

    @property
    def name(self) -> str:
        return own_name(self.region)


def parents_in(regions: Sequence[str], root: str) -> dict[str, str]:
    """The nearest place above each region that the data has. Those with none lie directly under the root."""
    known, parents = set(regions), {}
    for region in regions:
        above = region.rpartition(PART_OF)[0]
        while above and above not in known:
            above = above.rpartition(PART_OF)[0]
        if region != root:
            parents[region] = above or root
    return parents


def descend(places: Mapping[str, Place], region: str) -> Iterator[Place]:
    """A place, and then all within it, each before its own parts."""
    yield places[region]
    for part in places[region].parts:
        yield from descend(places, part)


def levels_within(places: Mapping[str, Place], region: str) -> list[tuple[str, ...]]:
    """The ways to divide a place without overlap, from the coarsest: its provinces, then its districts.

    A level counts only where most places of the one above are divided. The few that are not stand for themselves.
    """
    levels = []
    current: tuple[str, ...] = (region,)
    while sum(bool(places[name].parts) for name in current) >= _DIVIDED * len(current):
        current = tuple(part for name in current for part in places[name].parts or (name,))
        levels.append(current)
    return levels
