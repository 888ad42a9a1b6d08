"""Names, dates and columns that look mistaken."""

from difflib import SequenceMatcher, get_close_matches

import numpy as np

from core.data.formats.cells import name_key
from core.data.layouts.panels import Table, region_name
from core.data.names import own_name
from core.data.reading.context import Context
from core.data.series import Series
from core.text import words
from core.text.i18n import tr

_MOST_PAIRS = 20_000


def remark_slips(context: Context, table: Table) -> None:
    """Raise a doubt for each place that seems to be spelt in two ways, and for a date far from the rest."""
    if table.panels:
        panel = table.panels[0]
        rows: dict[str, list[int]] = {}
        for row, key in enumerate(panel.keys):
            rows.setdefault(region_name(key), []).append(row)
        known = np.isfinite(panel.values)
        if len(rows) > 1 and not known.all():
            if len(rows) < len(known):
                known = np.array([known[own].any(axis=0) for own in rows.values()])
            _misspelt(context, list(rows), known, panel.dates)
            _respelt(context, list(rows), known, panel.dates)
    gaps = np.diff(table.dates).astype(int)
    if len(gaps) > 3 and gaps.max() > max(250, 10 * np.median(gaps)) and not context.choices.lone_date:
        at = int(np.argmax(gaps))
        if min(at + 1, len(gaps) - at) <= 3:
            before, after = (words.day(day) for day in table.dates[at : at + 2])
            context.doubt(
                tr(
                    "There is nothing between {before} and {after}. Check that neither date is mistyped.",
                    before=before,
                    after=after,
                )
            )


def _misspelt(context: Context, names: list[str], known: np.ndarray, dates: np.ndarray) -> None:
    """A region of one or two rows, on just the dates that a region of a like name lacks."""
    sizes = known.sum(axis=1)
    rare = np.flatnonzero((sizes > 0) & (sizes <= 2)).tolist()
    for row in rare if len(rare) * len(names) <= _MOST_PAIRS else ():
        lacks = ~known[:, known[row]].any(axis=1) & (sizes > 5) & (2 * sizes > len(dates))
        lacking = [names[at] for at in np.flatnonzero(lacks)]
        own = {own_name(name): name for name in lacking}
        close = get_close_matches(own_name(names[row]), list(own), 1, 0.75)
        like = [name for name in lacking if name in names[row]] or [own[name] for name in close]
        if like:
            context.doubt(
                tr(
                    "'{text}' occurs only on {day}, when '{other_text}' has no row. If they are one region, "
                    "correct the "
                    "name in the file.",
                    text=names[row],
                    day=words.day(dates[known[row]][0]),
                    other_text=like[0],
                )
            )


def _respelt(context: Context, names: list[str], known: np.ndarray, dates: np.ndarray) -> None:
    """A region whose rows stop just as those of a like name begin."""
    first, last = known.argmax(axis=1), len(dates) - 1 - known[:, ::-1].argmax(axis=1)
    steady = (known.sum(axis=1) > 2) & (known.sum(axis=1) > 0.8 * (last - first))
    ended = np.flatnonzero(steady & (last < len(dates) - 1)).tolist()
    for row in ended if len(ended) * len(names) <= _MOST_PAIRS else ():
        for other in np.flatnonzero(steady & (first == last[row] + 1)).tolist():
            old, new = (name_key(names[at].rpartition("/")[2]) for at in (row, other))
            if SequenceMatcher(None, old, new).ratio() >= 0.65:
                context.doubt(
                    tr(
                        "'{text}' ends on {day}, just as '{other_text}' begins. If they are one region, correct "
                        "the name in "
                        "the file.",
                        text=names[row],
                        day=words.day(dates[last[row]]),
                        other_text=names[other],
                    )
                )


def remark_deaths(context: Context, series: list[Series]) -> None:
    """Raise a doubt where a disease has more deaths than cases in the table as a whole."""
    cases: dict[tuple[str, str], float] = {}
    for one in series:
        if one.counts_cases and not one.level:
            cases[one.disease, one.region] = max(cases.get((one.disease, one.region), 0.0), one.counts[-1])
    pairs: dict[str, np.ndarray] = {}
    for one in series:
        if one.indicator == "deaths" and not one.level and (key := (one.disease, one.region)) in cases:
            pairs[one.noun] = pairs.get(one.noun, 0) + np.array([one.counts[-1], cases[key]])
    for noun, (deaths, of_cases) in pairs.items():
        if deaths > of_cases + 5:
            context.doubt(
                tr(
                    "There are more {deaths} than cases. Check that each column has the right role, and that both "
                    "count the same people.",
                    deaths=noun,
                )
            )
