"""What was made of the last periods, in one sentence."""

from typing import NamedTuple

import numpy as np

from core.analysis.forecast.observed import values_on
from core.analysis.nowcast.late import Late
from core.data.names import own_name, without_prefix
from core.data.series import Reports
from core.text import words
from core.text.i18n import tr

_MOST_NAMED = 5


class LastPeriod(NamedTuple):
    """The last period of the outlook's history, as reported and with its 95% range once all reports are in."""

    when: str
    reported: str
    about: str
    low: str
    high: str


def last_period(late: Late) -> LastPeriod | None:
    """None where no more reports of note are expected for it."""
    period = late.period
    ends = np.array(
        [period.end(late.series.last) if not late.series.period.daily else late.as_of], "datetime64[D]"
    )
    reported = values_on(late.series, period, ends)
    draws = late.draws_on(period, Reports(ends, reported))
    if not draws.size or np.isnan(draws).any():
        return None
    figures = np.quantile(draws, [0.5, 0.025, 0.975], method="inverted_cdf")
    digits = 2 if np.ptp(figures) > 0.3 * figures[0] and figures[1] > 1.1 * reported[0] else 9
    daily = late.series.period.daily
    when = tr("the week to {day}", day=words.day(ends[0])) if daily else period.name(ends[0])
    return LastPeriod(when, words.count(reported[0]), *(words.about(value, digits) for value in figures))


def reported_places(late: Late) -> str:
    """Such as "37 of 40 places", where some of a sum's places are silent in its last period."""
    if not (reporting := late.reporting) or not reporting.silent:
        return ""
    return tr(
        "{reported:,} of {places:,} places", reported=reporting.reported[-1], places=reporting.places[-1]
    )


def _silent_sentence(late: Late) -> str:
    if not (reporting := late.reporting) or not reporting.silent:
        return ""
    names = [words.region_name(without_prefix(own_name(region))) for region in reporting.silent]
    return tr(
        "Of {places:,} places, {reported:,} reported for {when}. Silent: {names}.",
        places=reporting.places[-1],
        reported=reporting.reported[-1],
        when=late.series.period.name(late.series.last),
        names=words.abridged(names, _MOST_NAMED, _MOST_NAMED - 1),
    )


def _corrected(late: Late) -> str:
    if (last := last_period(late)) is None:
        return ""
    if not late.timed:
        return tr(
            "With the silent places, the {reported} of {when} would come to about {about} (95% range {low} to "
            "{high}). The forecast and the alerts allow for that.",
            **last._asdict(),
        )
    return tr(
        "Reports are still coming in: {when} has {reported} so far and should come to about {about} (95% range "
        "{low} to {high}), which is allowed for.",
        **last._asdict(),
    )


def late_sentence(late: Late) -> str:
    """Empty where all places reported, and the reports were taken as they stand with no reason for doubt."""
    silent, verdict = _silent_sentence(late), _verdict(late)
    return words.sentences(silent, verdict) if silent else verdict


def _verdict(late: Late) -> str:
    if late.doubted is None:
        if late.overruled and (late.timed or reported_places(late)):
            return tr("The reports are used as they stand, with no allowance for those still to come.")
        if since := (late.short and late.short_since) or (late.reporting and late.reporting.left_on):
            return tr(
                "A large part of the total has not reported from {when} on, so these figures leave it out.",
                when=late.series.period.name(since),
            )
        return _corrected(late)
    when, values = late.series.period.name(late.doubted), late.series.reports.values
    if late.overruled:
        return tr("The reports from {when} on may be incomplete, and are used as they stand.", when=when)
    if late.reason == "marked":
        return tr("The file marks the reports from {when} on as incomplete, so they are left out.", when=when)
    if late.reason == "partial":
        return tr(
            "A large part of the total has not reported from {when} on, so those counts are left out.",
            when=when,
        )
    return tr(
        "The count for {when} looks incomplete ({count}, after {before}), so it is left out.",
        when=when,
        count=words.count(values[-1]),
        before=words.count(values[-2]),
    )
