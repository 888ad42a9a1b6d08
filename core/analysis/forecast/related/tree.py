"""Walks the tree of places, so that each outlook is reconciled with those above and below it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import NamedTuple

import numpy as np

from core.analysis.forecast.alone import OwnOutlooks, Request
from core.analysis.forecast.outlook import Outlook
from core.analysis.forecast.related.sums import informed, lines_up, reconciled
from core.analysis.forecast.season.far import extended
from core.data.dataset import Dataset
from core.data.names import is_total
from core.data.places.tree import descend
from core.errors import UserError

# A whole with more places within it only bounds its parts, since each would otherwise wait for all the others.
MOST_PLACES, MOST_DAILY_PLACES = 200, 40
MOST_REPLAYED_PLACES = 8  # the same for a track record, which needs many dates
_TOGETHER = 16  # parts of such a whole that are made at once

Made = Outlook | UserError


class _Branch(NamedTuple):
    """A place's outlook on the way up, with what its parts say."""

    made: Made
    parts: dict[str, "_Branch"]  # those that add up to it
    others: dict[str, "_Branch"]  # and those that have other dates or no outlook


class _Node(NamedTuple):
    near: Made
    answer: Made  # the same, or as it is carried on to the next season


def _carried_on(made: Made) -> Made:
    try:
        return extended(made) if isinstance(made, Outlook) else made
    except UserError as error:
        return error


class Tree:
    """Gives the answer to each request in turn."""

    def __init__(
        self, dataset: Dataset, own: OwnOutlooks, requests: Sequence[Request], far: bool, most_places: int
    ) -> None:
        self._dataset, self._own, self._requests, self._far = dataset, own, requests, far
        self._wanted, self._most_places = Counter(requests), most_places
        self._wanted.update((name, day) for group, day in requests for name in dataset.groups.get(group, ()))
        self._kept: dict[Request, _Node] = {}

    def __iter__(self) -> Iterator[Made]:
        for request in self._requests:
            answer = self._node(*request).answer
            self._wanted[request] -= 1
            if not (self._wanted[request] or self._parts(request[0])):
                del self._kept[request]
            yield answer

    def _node(self, region: str, as_of: date | None) -> _Node:
        """A whole is kept, and any other place only while it is wanted."""
        if (region, as_of) not in self._kept:
            for name, node in self._around(region, as_of):
                if name == region or self._wanted[name, as_of] or self._parts(name):
                    self._kept[name, as_of] = node
        return self._kept[region, as_of]

    def _parts(self, region: str) -> list[str]:
        """Without subtotals, which would count twice."""
        place = None if region in self._dataset.groups else self._dataset.places.get(region)
        return sorted(name for name in place.parts if not is_total(name)) if place else []

    def _adds_up(self, whole: Made) -> bool:
        if isinstance(whole, UserError) or whole.series.rate or not self._parts(whole.series.region):
            return False
        most = min(self._most_places, MOST_DAILY_PLACES) if whole.series.period.daily else self._most_places
        return next(islice(descend(self._dataset.places, whole.series.region), most + 1, None), None) is None

    def _around(self, region: str, as_of: date | None) -> Iterator[tuple[str, _Node]]:
        """The place, and the others that are made with it."""
        place = self._dataset.places.get(region)
        above = place.parent if place and self._dataset.has_region(place.parent or "") else None
        whole = self._node(above, as_of) if above else None
        if (region, as_of) in self._kept:  # made with its whole
            return
        if above and whole and not self._adds_up(whole.near):
            waiting = (
                name
                for name in self._dataset.places[above].parts
                if name != region and self._wanted[name, as_of]
            )
            names = [
                region,
                *islice(
                    (name for name in waiting if (name, as_of) not in self._kept and not self._parts(name)),
                    _TOGETHER - 1,
                ),
            ]
        else:
            names = [region]
        for name, node in self._down(whole, self._up(names, as_of), complete=False):
            yield name, self._as_sum(node, as_of) if name in self._dataset.groups else node

    def _up(self, names: Sequence[str], as_of: date | None) -> dict[str, _Branch]:
        branches = {}
        for name, made in zip(names, self._own.each((name, as_of) for name in names), strict=True):
            if isinstance(made, UserError) or not self._adds_up(made):
                branches[name] = _Branch(made, {}, {})
                continue
            within = self._up(self._parts(name), as_of)
            others = {part: one for part, one in within.items() if not _lined_up([one.made], made)}
            if as_of is None:  # a place that is behind has its own dates, and is yet part of the whole's
                within |= self._up(list(others), made.as_of)
            parts = {part: one for part, one in within.items() if _lined_up([one.made], made)}
            branches[name] = _Branch(
                informed(made, _lined_up([one.made for one in parts.values()], made)), parts, others
            )
        return branches

    def _down(
        self, whole: _Node | None, branches: dict[str, _Branch], complete: bool
    ) -> Iterator[tuple[str, _Node]]:
        """Each of some places within a whole, and then all within that place."""
        near = {name: branch.made for name, branch in branches.items()}
        if whole and isinstance(whole.near, Outlook):
            near |= _by_place(reconciled(whole.near, _lined_up(near.values(), whole.near), complete))
        answers = dict(near)
        if self._far:
            answers = {name: self._far_up(made, branches[name]) for name, made in near.items()}
            if whole and isinstance(whole.answer, Outlook) and isinstance(whole.near, Outlook):
                far = _lined_up(answers.values(), whole.answer)
                answers |= _by_place(reconciled(whole.answer, far, complete, whole.near.span))
        for name, branch in branches.items():
            yield name, (node := _Node(near[name], answers[name]))
            behind = dict(self._down(None, branch.others, complete=False))
            yield from (dict(self._down(node, branch.parts, complete=True)) | behind).items()

    def _far_up(self, near: Made, branch: _Branch) -> Made:
        far = _carried_on(near)
        if isinstance(far, UserError) or isinstance(near, UserError):
            return far
        return informed(
            far, _lined_up([_carried_on(part.made) for part in branch.parts.values()], far), near.span
        )

    def _as_sum(self, group: _Node, as_of: date | None) -> _Node:
        """A group that the user made is the sum of its members' paths, where all have some for its periods."""
        if isinstance(group.near, UserError):
            return group
        members = [self._node(name, as_of) for name in self._dataset.groups[group.near.series.region]]

        def summed(own: Made, parts: Sequence[Made]) -> Made:
            if isinstance(own, UserError) or len(found := _lined_up(parts, own)) < len(parts):
                return own
            return replace(own, paths=np.sum([one.paths for one in found], axis=0))

        return _Node(*map(summed, group, zip(*members, strict=True)))


def _lined_up(parts: Iterable[Made], whole: Outlook) -> list[Outlook]:
    return [one for one in parts if isinstance(one, Outlook) and lines_up(one, whole)]


def _by_place(outlooks: Sequence[Outlook]) -> dict[str, Made]:
    return {one.series.region: one for one in outlooks}
