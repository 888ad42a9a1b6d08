"""What has changed since the last bulletin, and how its forecast fared."""

from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np

from core.analysis.forecast.observed import values_on
from core.analysis.forecast.outlook import Outlook, estimate_of
from core.data.names import own_name
from core.project.issued import Issued, Predicted
from core.sections.common import value_text
from core.sections.situation.forecast.wording import PASSED
from core.text import words
from core.text.i18n import later, tr

_KEPT = 12  # bulletins for each region and measure
_TRENDS = {
    "rising": later("The outlook has turned to a rise."),
    "steady": later("The outlook has levelled off."),
    "falling": later("The outlook has turned to a fall."),
}


def issued_from(outlook: Outlook, in_alert: Sequence[str]) -> Issued:
    ahead = zip(outlook.ends.tolist(), map(estimate_of, outlook.quantiles), strict=True)
    return Issued(
        region=outlook.series.region,
        measure=outlook.series.measure,
        as_of=outlook.as_of,
        trend=outlook.trend,
        peak_height=outlook.peak().height.value,
        predicted=tuple(Predicted(end=end, **one._asdict()) for end, one in ahead),
        in_alert=tuple(in_alert),
    )


def remembering(issued: Sequence[Issued], new: Iterable[Issued]) -> tuple[Issued, ...]:
    """A bulletin that is made again for the same date takes the place of the first."""
    kept = {(one.region, one.measure, one.as_of): one for one in (*issued, *new)}
    by_series: dict[tuple[str, str], list[Issued]] = {}
    for key in sorted(kept):
        by_series.setdefault(key[:2], []).append(kept[key])
    return tuple(one for own in by_series.values() for one in own[-_KEPT:])


def since_last(issued: Sequence[Issued], now: Issued, outlook: Outlook) -> str:
    """Nothing, where no earlier bulletin was saved."""
    earlier = [
        one
        for one in issued
        if (one.region, one.measure) == (now.region, now.measure) and one.as_of < now.as_of
    ]
    if not earlier:
        return ""
    last, series, period = max(earlier, key=lambda one: one.as_of), outlook.series, outlook.period
    said = [tr("The last bulletin had data up to {date}.", date=words.day(last.as_of))]
    due = [one for one in last.predicted if one.end <= now.as_of]
    truth = (
        values_on(series, period, np.array([one.end for one in due], "datetime64[D]"))
        if due
        else np.array([])
    )
    if known := [(one, float(value)) for one, value in zip(due, truth, strict=True) if np.isfinite(value)]:
        one, value = known[-1]
        figures = {name: value_text(series, getattr(one, name)) for name in ("value", "low", "high")}
        figures |= {"period": period.dated(one.end), "reported": value_text(series, value, exact=True)}
        if value < one.low and _is_short(outlook, one.end):
            text = later(
                "For {period} it forecast {value} ({low} to {high}). Reports are incomplete, with {reported} so far."
            )
        elif one.low <= value <= one.high:
            text = later(
                "For {period} it forecast {value} ({low} to {high}), and {reported} was reported: within the range."
            )
        else:
            text = later(
                "For {period} it forecast {value} ({low} to {high}), and {reported} was reported: outside the range."
            )
        said.append(tr(text, **figures))
    if now.trend != last.trend:
        said.append(tr(_TRENDS[now.trend]))
    before, after = (value_text(series, one.peak_height) for one in (last, now))
    if before != after and outlook.peak().passed < PASSED:
        said.append(
            tr(
                "The expected peak has moved from about {before} to about {after}.",
                before=before,
                after=after,
            )
        )
    if newly := [region for region in now.in_alert if region not in last.in_alert]:
        said.append(
            tr("Newly in alert: {regions}.", regions=some_names([own_name(region) for region in newly]))
        )
    if over := [region for region in last.in_alert if region not in now.in_alert]:
        said.append(
            tr("No longer in alert: {regions}.", regions=some_names([own_name(region) for region in over]))
        )
    return " ".join(said)


def _is_short(outlook: Outlook, end: date) -> bool:
    """Whether more is expected for a period, or it was left out."""
    late, ends = outlook.late, np.array([end], "datetime64[D]")
    if late is None:
        return False
    return bool(
        late.set_aside(ends)[0] or late.lacks_part(ends)[0] or np.median(late.to_come(outlook.period, ends))
    )


def some_names(names: Sequence[str], most: int = 8) -> str:
    if len(names) <= most:
        return words.listed(names)
    return tr("{names} and {count} more", names=", ".join(names[: most - 1]), count=len(names) - most + 1)
