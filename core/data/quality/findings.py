"""What looks wrong in a series, each with the repair on offer. Nothing here changes the data."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from core.data.dataset import Dataset, Note
from core.data.quality.backlog import backlogs
from core.data.quality.edits import Edit, edited
from core.data.quality.incomplete import ends_incomplete
from core.data.series import Floats, Series
from core.errors import UserError
from core.text import words
from core.text.i18n import cached_by_language, english, later, shown, tr

TITLES = {
    "fall": later("Falling total"),
    "missed": later("Missed report"),
    "backlog": later("Backlog"),
    "duplicate": later("Duplicate date"),
    "weekday": later("Weekday pattern"),
    "stopped": later("Reports stop"),
    "incomplete": later("Last period incomplete"),
    "estimated": later("Estimated counts"),
    "gap": later("Missing counts"),
    "late": later("Part not reported"),
    "unreported": later("Not reported"),
}
MISSING = ("estimated", "gap", "late", "unreported")  # notes of counts that the file lacks
NOTED = ("duplicate", "ends", "incomplete", *MISSING)  # the reader's notes that are shown as findings
_WEEKDAYS = (
    later("Mondays"),
    later("Tuesdays"),
    later("Wednesdays"),
    later("Thursdays"),
    later("Fridays"),
    later("Saturdays"),
    later("Sundays"),
)
_AROUND = 7  # entries on each side that say what is usual
_BACKLOG_DAYS, _LEAST_BACKLOG = 60, 30


@dataclass(frozen=True)
class Finding:
    """One oddity, from `start` to `day`. `repair` is None where there is nothing safe to do."""

    kind: str
    start: date
    day: date
    message: str
    repair: Edit | None = None
    estimates: tuple[date, ...] = ()  # the days whose counts the reader estimated

    @property
    def title(self) -> str:
        return tr(TITLES[self.kind])


def find(series: Series, notes: Sequence[Note] = ()) -> tuple[Finding, ...]:
    """The findings in date order. `notes` are the data set's, which tell of duplicate dates."""
    noted = list(_noted(series, notes))
    marked = any(finding.kind == "incomplete" for finding in noted)
    searched = (one for one in _searched(series) if not (marked and one.kind == "incomplete"))
    return tuple(sorted([*noted, *searched], key=lambda finding: finding.day))


@cached_by_language(4)
def _searched(series: Series) -> tuple[Finding, ...]:
    if series.level or series.counts_reports or len(series) < 2:
        return ()
    search = _Search(series)
    found = [*search.stopped(), *search.falls(), *search.missed(), *search.backlogs()]
    return (*found, *search.weekday(), *search.incomplete())


def repairs(series: Series, kinds: Sequence[str], notes: Sequence[Note] = ()) -> tuple[Edit, ...]:
    """The edits that repair each finding of some kinds, each made in the light of those before it."""
    made: list[Edit] = []
    for kind in ("stopped", "incomplete", "duplicate", "fall", "missed", "backlog", "weekday"):
        for finding in find(series, notes) if kind in kinds else ():
            if (
                finding.kind == kind
                and finding.repair
                and (after := edited(series, finding.repair)) is not None
            ):
                series = after
                made.append(finding.repair)
    return tuple(made)


def repair_all(dataset: Dataset, kinds: Sequence[str], regions: Sequence[str]) -> tuple[Edit, ...]:
    """The repairs of some kinds, or of "all", in some regions. A country's sum is repaired by itself."""
    for kind in kinds:
        if kind not in (*TITLES, "all"):
            raise UserError(
                tr(
                    "There is no repair '{kind}'. Choose {names}.",
                    kind=kind,
                    names=words.listed([*TITLES, "all"], "or"),
                )
            )
    wanted, chosen = list(TITLES) if "all" in kinds else kinds, set(regions)
    edits = (
        edit for one in dataset.series if one.region in chosen for edit in repairs(one, wanted, dataset.notes)
    )
    return tuple(edit.but(carry=False) for edit in edits)


def _noted(series: Series, notes: Sequence[Note]) -> Iterator[Finding]:
    """What only the reader could see: repeated or missing dates, and an end before that of the other series."""
    for note in notes:
        own = note.measure in ("", series.measure) and note.region in ("", series.region)
        if own and note.code == "ends" and note.dates == (str(series.last),):
            yield Finding("stopped", series.last, series.last, shown(note.message))
        if own and note.code == "incomplete" and str(series.last) in note.dates and len(series) > 1:
            day = date.fromisoformat(min(note.dates))
            repair = Edit(kind="trim", region=series.region, measure=series.measure, day=day)
            yield Finding("incomplete", day, series.last, shown(note.message), repair)
        if own and note.code in MISSING:
            yield from _missing(series, note)
        if own and note.code == "duplicate":
            done = english(note.message).rpartition(". ")[2]  # a whole sentence of the catalogue
            for day in map(date.fromisoformat, note.dates):
                if np.datetime64(day) in series.dates:
                    repair = Edit(kind="exclude", region=series.region, measure=series.measure, day=day)
                    message = words.sentences(
                        tr("The file has more than one row for {day}.", day=series.period.name(day)), tr(done)
                    )
                    yield Finding("duplicate", day, day, message, repair if day != series.last else None)


def _missing(series: Series, note: Note) -> Iterator[Finding]:
    """One finding for all of a note's dates, at the entry on or after the last of them."""
    days = np.array(note.dates, "datetime64[D]")
    days = days[days <= series.dates[-1]]
    if note.code == "estimated":  # unless they have been left out
        days = days[np.isin(days, series.dates)]
    if note.code == "unreported" and np.isin(days, series.unreported).any():  # some may have been typed since
        days = days[np.isin(days, series.unreported)]
    if len(days) and days[-1] >= series.dates[0]:
        day = series.dates[np.searchsorted(series.dates, days[-1])].item()
        estimates = tuple(days.tolist()) if note.code == "estimated" else ()
        yield Finding(note.code, days[0].item(), day, shown(note.message), None, estimates)


class _Search:
    """The checks on one running total. `rate[i]` is the rise per day up to entry i."""

    def __init__(self, series: Series) -> None:
        self.series, self.name = series, series.noun
        self.days, self.step = series.dates.astype(int), series.step
        self.new = np.diff(series.counts, prepend=series.counts[0])
        self.period, due = series.period, series.bridged.dates.astype(int)
        self.gap = np.diff(due, prepend=due[0] - self.step)[np.searchsorted(due, self.days)]
        self.rate = self.new / self.gap
        self.end = len(series)  # of the entries that are real reports
        self.explained = np.zeros(len(series), dtype=bool)

    def _day(self, at: int) -> date:
        return self.series.dates[at].item()

    def _finding(self, kind: str, first: int, at: int, message: str, repair: str, **more: object) -> Finding:
        fields = {"region": self.series.region, "measure": self.series.measure, "day": self._day(at), **more}
        return Finding(
            kind, self._day(first), self._day(at), message, Edit.model_validate({"kind": repair, **fields})
        )

    def _usual(self, at: int, entries: int = _AROUND) -> float:
        """The rise per day over the entries up to one."""
        first = max(at - entries, 0)
        return float(self.series.counts[at] - self.series.counts[first]) / max(
            self.days[at] - self.days[first], 1
        )

    def stopped(self) -> Iterator[Finding]:
        """A total that drops to zero for good, or that freezes while it was still rising fast."""
        counts = self.series.counts
        if not self.new.any() or self.series.ends_vouched:
            return
        last = int(np.flatnonzero(self.new)[-1])
        if counts[-1] == 0 and counts[last - 1] > 0:
            self.end, when = last, self.period.name(self._day(last))
            message = tr("From {when} the {measure} are given as zero.", when=when, measure=self.name)
        elif self.days[-1] - self.days[last] >= max(10, 3 * self.step) and self._was_rising(last):
            self.end, when = last + 1, self.period.name(self._day(last + 1))
            message = tr(
                "From {when} the {measure} stay at {count}.",
                when=when,
                measure=self.name,
                count=words.count(counts[last]),
            )
        else:
            return
        message = words.sentences(message, tr("They seem to be no longer reported."))
        yield self._finding("stopped", self.end, self.end, message, "trim")

    def _was_rising(self, last: int) -> bool:
        silence = min(self.days[-1] - self.days[last], 28)
        return min(self._usual(last, 14), self._usual(last, 4)) * silence >= 60

    def falls(self) -> Iterator[Finding]:
        counts = self.series.counts
        for at in np.flatnonzero(self.new[: self.end] < 0).tolist():
            message = tr(
                "The total of {measure} falls by {count} {when}.",
                measure=self.name,
                count=words.number(-self.new[at]),
                when=self.period.during(self._day(at)),
            )
            self.explained[at] = True
            dip = (
                at + 1 < self.end
                and counts[at + 1] >= counts[at - 1]
                and -self.new[at] > 3 * self._usual(at - 1) * self.gap[at]
            )
            spike = at >= 2 and counts[at] >= counts[at - 2] and self.new[at - 1] > 0
            if dip:  # one total was too low, or the one before it too high: the others are right
                self.explained[at + 1] = True
                yield self._finding(
                    "fall",
                    at,
                    at,
                    words.sentences(message, tr("It is back at the next report.")),
                    "spread",
                    day=self._day(at + 1),
                    start=self._day(at - 1),
                )
            elif spike:
                self.explained[at - 1] = True
                yield self._finding(
                    "fall",
                    at,
                    at,
                    words.sentences(message, tr("The report before it looks too high.")),
                    "spread",
                    start=self._day(at - 2),
                )
            else:
                usual = max(float(np.median(self.rate[max(at - _AROUND, 1) : at + 1])), 0) * self.gap[at]
                rise = float(round(usual * max(counts[at], 0) / max(counts[at - 1] + usual, 1)))
                message = words.sentences(message, tr("Earlier counts were probably struck off."))
                yield self._finding("fall", at, at, message, "rescale", value=rise)

    def missed(self) -> Iterator[Finding]:
        """Entries with no rise where many were due, followed by one that makes up for them."""
        flat = np.concatenate([[False], self.new[1 : self.end] == 0, [False]])
        starts, stops = np.flatnonzero(flat[1:] & ~flat[:-1]) + 1, np.flatnonzero(flat[:-1] & ~flat[1:]) + 1
        keep = (starts > 1) & (stops < self.end)
        starts, stops = starts[keep], stops[keep]
        counts, days, first = self.series.counts, self.days, np.maximum(starts - 1 - _AROUND, 0)
        usual = (counts[starts - 1] - counts[first]) / (days[starts - 1] - days[first])
        due = usual * (days[stops - 1] - days[starts - 1])
        odd = (usual * self.step >= 8) & (
            self.new[stops] >= np.maximum(0.5 * due, 1.2 * usual * self.gap[stops])
        )
        for start, at in zip(starts[odd].tolist(), stops[odd].tolist(), strict=True):
            if self.explained[start - 1] or self.explained[at]:
                continue
            self.explained[start : at + 1] = True
            figures = {"measure": self.name, "count": words.count(self.new[at])}
            if at - start == 1:
                message = tr(
                    "No new {measure} were reported {when}, and then {count} at once.",
                    when=self.period.during(self._day(start)),
                    **figures,
                )
            else:
                message = tr(
                    "No new {measure} were reported from {first} to {last}, and then {count} at once.",
                    first=self.period.name(self._day(start)),
                    last=self.period.name(self._day(at - 1)),
                    **figures,
                )
            yield self._finding("missed", start, at, message, "spread", start=self._day(start - 1))

    def backlogs(self) -> Iterator[Finding]:
        """The backlogs that are large enough to be worth a repair."""
        if self.end < 8:
            return
        found, evened = backlogs(self.series)
        odd = np.append(False, found & ((self.rate[1:] - evened) * self.gap[1:] >= _LEAST_BACKLOG))
        for at in np.flatnonzero((odd & ~self.explained)[: self.end]).tolist():
            usual = max(self._usual(at - 1), 0) * self.gap[at]
            start = int(np.searchsorted(self.days, self.days[at] - max(_BACKLOG_DAYS, 4 * self.step)))
            if at < 5 or self.series.counts[at - 1] <= self.series.counts[start] or start >= at:
                continue
            self.explained[at] = True
            message = tr(
                "{count} {measure} were reported {when}, against about {other_count} a report before it. They "
                "probably include older ones.",
                count=words.count(self.new[at]),
                measure=self.name,
                when=self.period.during(self._day(at)),
                other_count=words.about(usual),
            )
            yield self._finding(
                "backlog",
                at,
                at,
                message,
                "backlog",
                start=self._day(start),
                value=float(round(self.new[at] - usual)),
            )

    def weekday(self) -> Iterator[Finding]:
        """A weekday that is low week after week, over the last twelve weeks."""
        first = max(self.end - 90, 1)
        new: Floats = self.new[first : self.end]
        if len(new) < 34 or (self.gap[first : self.end] != 1).any():
            return
        mean = np.convolve(new, np.ones(7) / 7, "valid")
        weekdays = ((self.days[first + 3 : self.end - 3] + 3) % 7)[mean >= 10]
        ratios = new[3:-3][mean >= 10] / mean[mean >= 10]
        if np.bincount(weekdays, minlength=7).min() < 4:
            return
        usual = [float(np.median(ratios[weekdays == day])) for day in range(7)]
        low, high = int(np.argmin(usual)), int(np.argmax(usual))
        if usual[low] < 0.8 and np.mean(ratios[weekdays == low] < 0.95) >= 0.8 and usual[high] > 1.05:
            message = tr(
                "{low} have about {least:.0%} of a usual day's {measure}, and {high} about {most:.0%}. That "
                "comes from reporting, not from the outbreak.",
                low=_WEEKDAYS[low],
                least=max(usual[low], 0.0),
                measure=self.name,
                high=_WEEKDAYS[high],
                most=usual[high],
            )
            yield self._finding("weekday", first, self.end - 1, message, "smooth")

    def incomplete(self) -> Iterator[Finding]:
        at = len(self.series) - 1
        if at < self.end and ends_incomplete(self.series):
            message = tr(
                "The last report, of {day}, has {count} new {measure}, against {other_count} in the one before. "
                "More may be still to come.",
                day=self.period.name(self._day(at)),
                count=words.count(self.new[at]),
                measure=self.name,
                other_count=words.count(self.new[at - 1]),
            )
            yield self._finding("incomplete", at, at, message, "trim")
