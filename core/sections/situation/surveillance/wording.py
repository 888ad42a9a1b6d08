"""Alerts in words. Each function gives whole sentences."""

import numpy as np

from core.analysis.alerts.monitor import Alerts
from core.analysis.forecast.outlook import Outlook
from core.data.series import Series
from core.sections.common import value_text
from core.sections.situation.forecast.wording import chance_text
from core.text import words
from core.text.i18n import tr


def level_text(series: Series, value: float) -> str:
    """A threshold or a usual value, with the digits that it takes to compare a report with it."""
    if series.rate:
        return value_text(series, float(f"{value:.3g}"), exact=True)
    return words.count(value) if value >= 100 else words.formatted(round(value, 1), "g")


def excess_text(above: float, threshold: float) -> str | None:
    """How far a count is above its threshold, as a share of it. None where there is no share worth giving."""
    return words.formatted(above / threshold, "+,.0%") if threshold and above >= 0.01 * threshold else None


def state_sentence(alerts: Alerts) -> str:
    """Whether the latest period that can be judged is in alert. Empty where there is none."""
    if (at := alerts.latest) is None:
        return ""
    series, alert = alerts.series, alerts.alert[at]
    figures = {
        "when": alerts.period.name(alerts.dates[at]),
        "count": value_text(series, alerts.observed[at], exact=True),
        "threshold": level_text(series, alerts.threshold[at]),
    }
    agree = (alert and alerts.observed[at] > alerts.threshold[at]) or alerts.held_back[at]
    if alerts.estimated[at] != alerts.observed[at] and not agree:
        return tr(
            "Once late reports are in, the chance that {when} is above the alert threshold of {threshold} is {chance}.",
            chance=chance_text(alerts.chance[at]),
            **figures,
        )
    if alerts.held_back[at]:
        return tr(
            "No alert in {when}: {count} is above the threshold, but too few cases to judge by.", **figures
        )
    if alerts.method == "fixed":
        if alert:
            return tr(
                "In alert: {when} had {count}, which reaches the fixed threshold of {threshold}.", **figures
            )
        return tr("No alert: {when} had {count}, under the fixed threshold of {threshold}.", **figures)
    if alerts.method == "ears":
        if alert:
            return tr(
                "In alert: {when} had {count}, well above the recent level (threshold {threshold}).",
                **figures,
            )
        return tr(
            "No alert: {when} had {count}, within the threshold that recent reports set ({threshold}).",
            **figures,
        )
    if alert:
        return tr(
            "In alert: {when} had {count}, above the usual for the time of year (threshold {threshold}).",
            **figures,
        )
    return tr(
        "No alert: {when} had {count}, within the threshold for the time of year ({threshold}).", **figures
    )


def crossing_sentence(alerts: Alerts, outlook: Outlook, periods: int) -> str:
    """The outlook's chance of a period in alert, over as many of those periods as have a threshold yet."""
    if alerts.period.daily:
        return ""
    by_date = dict(zip(alerts.dates.tolist(), alerts.threshold.tolist(), strict=True))
    limits = np.array([by_date.get(end, np.nan) for end in outlook.ends[:periods].tolist()])
    if not len(known := np.flatnonzero(np.isfinite(limits))):
        return ""
    limits = limits[: known[-1] + 1]
    if alerts.method == "fixed":  # which is reached, not passed
        limits = np.nextafter(limits, -np.inf)
    figures = {"span": outlook.period.span(len(limits)), "chance": chance_text(outlook.chance_above(limits))}
    return tr("The chance of being above the alert threshold in the next {span} is {chance}.", **figures)


def method_sentence(alerts: Alerts) -> str:
    """Which method sets the threshold and, unless the user chose it, why."""
    if alerts.why == "weekly counts":
        return tr(
            "The improved Farrington method is used, because there are three years or more of weekly counts."
        )
    if alerts.why == "earlier years":
        return tr(
            "The mean + 2 SD of earlier years is used, because there are three or more, but not of the weekly "
            "counts that the Farrington method was made for."
        )
    if alerts.why == "short":
        return tr(
            "EARS C2 is used, because fewer than three earlier years can be compared with this time of year."
        )
    return ""


def definition(alerts: Alerts) -> str:
    """What the method does."""
    return {
        "farrington": tr(
            "The threshold is the count that would be passed one time in a hundred, by a model of the season and "
            "trend of up to five earlier years in which past outbreaks weigh less (Noufaily and others, 2013). An "
            "alert also needs five cases in the last four weeks."
        ),
        "quartile": tr(
            "The threshold is the third quartile of the same time of year in up to five earlier years. It is "
            "sensitive: even an ordinary year passes it about a third of the time."
        ),
        "mean-2sd": tr(
            "The threshold is the mean plus two standard deviations of the same time of year in up to five earlier "
            "years. An epidemic among those years raises it, so leave such years out."
        ),
        "ears": tr(
            "The threshold is the mean plus 3.09 standard deviations of seven recent periods, before the last two. "
            "It finds sudden rises, knows nothing of seasons, and stops alerting when a high level lasts."
        ),
        "fixed": tr("A period is in alert when it reaches the number that you gave."),
    }[alerts.method]
