"""Whether the day or the month comes first, decided from a whole column."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

import numpy as np

from core.data.choices import Question
from core.data.columns.dating.date_parts import Parts, date_of, full_year
from core.errors import UserError
from core.text import words
from core.text.i18n import later, tr

_ORDERS = {"dmy": later("day first"), "mdy": later("month first"), "ymd": later("year first")}


def in_order(found: dict[str, Parts], chosen: str) -> tuple[dict[str, Parts], str]:
    """The dates with day and month settled, and the order that settled them."""
    order = chosen or _order(found)
    _check_swapped(found, order)
    _check_mixed(found, order)
    return {text: _ordered(p, order) for text, p in found.items()}, order


def _ordered(p: Parts, order: str) -> Parts:
    if p.kind != "open":
        return p
    if order == "ymd" and p.system == "short":
        return Parts("day", full_year(p.first), p.second, p.year % 100)
    month, day = (p.second, p.first) if order == "dmy" else (p.first, p.second)
    return Parts("day", p.year, month, day, calendar=p.calendar)


def _span(dates: Sequence[date | None]) -> int:
    known = [day for day in dates if day]
    return (max(known) - min(known)).days if known else 0


def _order(found: dict[str, Parts]) -> str:
    texts = [text for text, p in found.items() if p.kind == "open"]
    leap = [found[text]._replace(year=found[text].year or 2000) for text in texts]
    orders = ["dmy", "mdy", *(["ymd"] if all(p.system == "short" for p in leap) else [])]
    read = {order: [date_of(_ordered(p, order)) for p in leap] for order in orders}
    most = max(sum(day is not None for day in days) for days in read.values())
    fits = [order for order in orders if sum(day is not None for day in read[order]) == most]
    if "ymd" in fits and len(fits) > 1:  # 20-03-14, 20-03-15: a year is not what changes fastest
        usual = min(_span(read[order]) for order in fits[:-1])
        if _span(read["ymd"]) >= usual:
            fits.pop()
        elif usual > 700 and usual > 20 * _span(read["ymd"]):
            fits = ["ymd"]
    differing = [at for at in range(len(texts)) if len({read[order][at] for order in fits}) > 1]
    if not differing:
        return fits[0]
    at, with_year = differing[0], bool(found[texts[differing[0]]].year)
    answers = [(words.labelled(_ORDERS[o], words.day(d, with_year)), o) for o in fits if (d := read[o][at])]
    raise Question(
        tr("Does the day or the month come first in dates such as '{text}'?", text=texts[at]),
        "date_order",
        answers,
    )


def _check_swapped(found: dict[str, Parts], order: str) -> None:
    """A spreadsheet set to another country turns 03/04 into the wrong date, and leaves 13/04 as text."""
    exact = [p for p in found.values() if p.kind == "day"]
    typed = [p for p in found.values() if p.kind == "open"]
    if exact and all(p.second <= 12 for p in exact) and all(max(p.first, p.second) > 12 for p in typed):
        rest = [date_of(_ordered(p, order)) for p in typed]
        swapped = [date_of(p._replace(first=p.second, second=p.first)) for p in exact]
        if _span(rest + swapped) + 25 < _span(rest + [date_of(p) for p in exact]):
            raise UserError(
                tr(
                    "Some dates are text, and the others seem to have had day and month swapped by a spreadsheet. Use "
                    "the original file, or write all its dates like 2020-03-15."
                )
            )


def _check_mixed(found: dict[str, Parts], order: str) -> None:
    """Some dates day first and others month first: they are scattered as read, but not if some are turned."""
    other = {"dmy": "mdy", "mdy": "dmy"}.get(order)
    read = {text: day for text, p in found.items() if (day := date_of(_ordered(p, order)))}
    if other is None or len(read) < 6:
        return
    turned = [date_of(_ordered(found[text], other)) or day for text, day in read.items()]
    days = np.array([[a.toordinal(), b.toordinal()] for a, b in zip(read.values(), turned, strict=True)])
    best = _shortest_walk(days)
    steps, as_read = np.diff(best), np.abs(np.diff(days[:, 0])).sum()
    sorted_rows = (steps >= 0).all() or (steps <= 0).all()
    if not (sorted_rows and np.median(np.abs(steps)) <= 7 and 1.5 * np.ptp(best) + 25 < as_read):
        best = days[:, 1]  # rows in no order: all that can be turned are, and then fill a run of days
        if np.ptp(best) > 1.5 * len(best) or 3 * np.ptp(best) > np.ptp(days[:, 0]):
            return
    changed = np.flatnonzero(best != days[:, 0])
    proof = next((text for text in read if not date_of(_ordered(found[text], other))), "")
    if len(changed) and proof:
        text = list(read)[changed[0]]
        raise UserError(
            tr(
                "The dates seem to mix two orders: '{proof}' is {order}, but '{text}' fits among the others only as "
                "{day}. Write all the dates like 2020-03-15.",
                proof=proof,
                order=_ORDERS[order],
                text=text,
                day=words.day(turned[changed[0]]),
            )
        )


def _shortest_walk(days: np.ndarray) -> np.ndarray:
    """One of each row's two days, such that the steps between them add up to the least."""
    rows = days.tolist()
    costs, came_from = [0, 0], []
    for before, now in pairwise(rows):
        ways = [min((costs[at] + abs(day - before[at]), at) for at in (0, 1)) for day in now]
        costs = [cost for cost, _ in ways]
        came_from.append([at for _, at in ways])
    picks = [costs.index(min(costs))]
    for back in reversed(came_from):
        picks.append(back[picks[-1]])
    return days[np.arange(len(days)), picks[::-1]]
