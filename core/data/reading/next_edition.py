"""Finds the newest edition of a file whose name holds a date, a month or a week."""

import re
from collections.abc import Sequence
from pathlib import Path

_YEAR = r"(?<!\d)(?:19|20)\d\d"
_WEEK = r"(?<![a-z])(?:epi[-_ ]?)?(?:w|wk|week|s|se|sem|semana|semaine|kw|cw|ew)[-_. ]?(?P<week>\d\d?)(?!\d)"
_STAMP = re.compile(
    rf"(?P<iso>{_YEAR}(?:[-_.]\d\d?[-_.]\d\d?|\d{{4}}|[-_.]?(?:0[1-9]|1[0-2]))(?!\d))"
    rf"|(?P<day_first>\d{{8}}|\d\d?[-_.]\d\d?[-_.](?:\d{{4}}|\d\d))|{_WEEK}|(?P<year>{_YEAR}(?!\d))",
    re.IGNORECASE,
)


def latest_editions(paths: Sequence[Path]) -> tuple[Path, ...]:
    """For each file, the newest in its folder whose name differs only in its date.

    Files that differ only so are parts of one series. They are all kept, and any later parts are added.
    """
    latest: list[Path] = []
    for path in paths:
        parts = [other for other in paths if (other.parent, _pattern(other)) == (path.parent, _pattern(path))]
        try:
            alike = [other for other in path.parent.iterdir() if _pattern(other) == _pattern(path)]
            ranked = sorted({*alike, *filter(Path.exists, parts)}, key=lambda other: _order(other, parts[-1]))
        except OSError:
            ranked = []
        if len(parts) == 1:
            latest.append(ranked[-1] if ranked else path)
        else:
            known = [at for at, other in enumerate(ranked) if other in parts]
            latest += [path, *(ranked[known[-1] + 1 :] if known and path == parts[-1] else ())]
    return tuple(latest)


def _pattern(path: Path) -> str:
    """The name without its dates. A year alone is no edition: last year's file and this year's are different data."""
    if not any(found.lastgroup != "year" for found in _STAMP.finditer(path.name)):
        return path.name
    return _STAMP.sub("*", path.name).casefold()


def _order(path: Path, present: Path) -> tuple[float, ...]:
    """By the date in the name where that has a year first, and otherwise with the help of the time of writing."""
    stamps = {
        name: text for found in _STAMP.finditer(path.name) for name, text in found.groupdict().items() if text
    }
    if "iso" in stamps:
        return tuple(map(int, re.findall(r"^\d{4}|\d\d?", stamps["iso"])))
    if "week" not in stamps:
        return (path.stat().st_mtime,)
    week = int(stamps["week"])
    if "year" in stamps:
        return int(stamps["year"]), week
    # With no year, week 1 follows week 52 if it was written later, and week 52 is last year's if written earlier.
    own = next(int(found["week"]) for found in _STAMP.finditer(present.name) if found["week"])
    later = not present.exists() or path.stat().st_mtime > present.stat().st_mtime
    return (1 if later and week < own - 26 else -1 if not later and week > own + 26 else 0), week
