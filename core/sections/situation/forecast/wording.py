"""An outlook's figures in words. Each function gives whole sentences, or one cell."""

from core.analysis.forecast.outlook import Estimate, Outlook, Peak, estimate_of
from core.analysis.forecast.record import Record
from core.analysis.forecast.settings import usual_span
from core.analysis.scoring import MEDIAN
from core.data.period import Period
from core.data.series import Series
from core.sections.common import value_text
from core.text import words
from core.text.i18n import tr, trn

PASSED, TO_COME = 0.7, 0.3  # chances that the peak has passed, beyond which it is said to have or not
_APART = 1.1  # the highest period over the top of the forecast line, from which that is explained
NOTABLE = 0.1  # a chance that the peak lies beyond the outlook


def chance_text(chance: float) -> str:
    """To the nearest 5%, and never certain."""
    return (
        tr("under 5%")
        if chance < 0.05
        else tr("over 95%")
        if chance > 0.95
        else words.percent(round(20 * chance) / 20)
    )


def typed_text(number: float) -> str:
    """A number that the user typed, with all its digits."""
    return words.formatted(number, ",.10g")


def is_to_come(peak: Peak) -> bool:
    return peak.passed <= TO_COME and peak.clear and not peak.lull


def range_text(series: Series, estimate: Estimate) -> str:
    return words.between(value_text(series, estimate.low), value_text(series, estimate.high))


def coming_title(series: Series, period: Period, periods: int) -> str:
    """What `Outlook.coming` is."""
    if series.level:
        return tr("In {span}", span=period.span(periods))
    if period.unit == "month":
        return trn("Next month", "Next {count} months", periods)
    return trn("Next week", "Next {count} weeks", periods)


def trend_sentence(outlook: Outlook, where: str) -> str:
    """Where it is heading, after any steep rise that was seen and is not expected to go on."""
    if not outlook.jump or outlook.trend == "rising":
        return _heading(outlook, where)
    before, now = (value_text(outlook.series, value, exact=True) for value in outlook.jump)
    period = outlook.period.name(outlook.history.dates[-1])
    seen = tr(
        "Reports rose sharply in {period}, from {before} to {now}.", period=period, before=before, now=now
    )
    return words.sentences(
        seen,
        _heading(outlook, where) if will_ease(outlook) else tr("It is too early to say when that will stop."),
    )


def will_ease(outlook: Outlook) -> bool:
    """Whether a fall is expected, and a higher period later is less likely than not."""
    return outlook.trend == "falling" and outlook.peak().passed >= 0.5


def _heading(outlook: Outlook, where: str) -> str:
    name = outlook.series.noun
    if outlook.series.rate:
        return {
            "rising": tr("{where}: the {measure} is expected to rise.", where=where, measure=name),
            "steady": tr(
                "{where}: no clear rise or fall is expected in the {measure}.", where=where, measure=name
            ),
            "falling": tr("{where}: the {measure} is expected to fall.", where=where, measure=name),
        }[outlook.trend]
    if outlook.series.kind == "level":
        return {
            "rising": tr("{where}: the number of {measure} is expected to rise.", where=where, measure=name),
            "steady": tr(
                "{where}: no clear rise or fall is expected in the number of {measure}.",
                where=where,
                measure=name,
            ),
            "falling": tr("{where}: the number of {measure} is expected to fall.", where=where, measure=name),
        }[outlook.trend]
    return {
        "rising": tr("{where}: new {measure} are expected to rise.", where=where, measure=name),
        "steady": tr(
            "{where}: no clear rise or fall is expected in new {measure}.", where=where, measure=name
        ),
        "falling": tr("{where}: new {measure} are expected to fall.", where=where, measure=name),
    }[outlook.trend]


def so_far_text(series: Series, peak: Peak) -> str:
    """The highest period so far: a report just as it stands, or an estimate as one."""
    figure = value_text(series, peak.so_far, exact=peak.as_reported)
    return figure if peak.as_reported else tr("about {about}", about=figure)


def peak_sentences(outlook: Outlook) -> str:
    series, period, peak = outlook.series, outlook.period, outlook.peak()
    if not peak.so_far and not peak.height.value:
        return tr(
            "None were reported since {period}, so there is no wave to peak. No forecast can foresee a new "
            "introduction.",
            period=period.name(peak.wave_from),
        )
    if not peak.clear:
        highest = estimate_of(outlook.highest())
        return tr(
            "There is no clear wave. The highest of the next {span} should be about {highest} (95% range "
            "{range}).",
            span=period.span(outlook.span),
            highest=value_text(series, highest.value),
            range=range_text(series, highest),
        )
    so_far, then = so_far_text(series, peak), period.dated(peak.so_far_on)
    if peak.lull:
        return tr(
            "This wave has probably peaked, at {so_far} in {then}. The next is expected to build after "
            "{period}, and the chance that it goes higher within {span} is {chance}.",
            so_far=so_far,
            then=then,
            period=period.name(peak.lull),
            span=period.span(outlook.span),
            chance=chance_text(1 - peak.passed),
        )
    if peak.when is None or peak.passed >= PASSED:
        text = tr(
            "The peak has probably passed ({chance} chance): it was {so_far} in {then}.",
            chance=chance_text(peak.passed),
            so_far=so_far,
            then=then,
        )
    elif peak.passed > TO_COME:
        chance = chance_text(1 - peak.passed)
        text = (
            tr(
                "The peak may not have passed: the chance of a month above {then}, which had {so_far}, is {chance}.",
                so_far=so_far,
                then=then,
                chance=chance,
            )
            if period.unit == "month"
            else tr(
                "The peak may not have passed: the chance of a week above {then}, which had {so_far}, is {chance}.",
                so_far=so_far,
                then=then,
                chance=chance,
            )
        )
    else:
        text = words.sentences(
            tr(
                "The peak is probably still to come ({chance} chance), around {when}.",
                chance=chance_text(1 - peak.passed),
                when=period.dated(peak.when[1]),
            ),
            _height_sentence(outlook, peak),
        )
    if peak.beyond < NOTABLE:
        return text
    return words.sentences(
        text,
        tr(
            "The chance that it lies {span} or more ahead, and may then be higher, is {chance}.",
            span=period.span(outlook.span),
            chance=chance_text(peak.beyond),
        ),
    )


def _height_sentence(outlook: Outlook, peak: Peak) -> str:
    """The highest period is another thing than the middle forecast for any one, since it may come early or late."""
    series, monthly = outlook.series, outlook.period.unit == "month"
    height = value_text(series, peak.height.value)
    text = (
        tr("The highest month, whenever it comes, should reach about {height}.", height=height)
        if monthly
        else tr("The highest week, whenever it comes, should reach about {height}.", height=height)
    )
    if peak.height.value <= _APART * outlook.quantiles[:, MEDIAN].max():
        return text
    return words.sentences(
        text, tr("The forecast line stays lower, because the peak may come early or late.")
    )


def peak_cell(peak: Peak, period: Period) -> str:
    """When the peak is, in a word or two."""
    if not peak.clear:
        return tr("no clear wave")
    if peak.lull:
        return tr("between waves")
    if peak.when is None or peak.passed >= PASSED:
        return tr("probably passed")
    return (
        tr("may have passed")
        if peak.passed > TO_COME
        else tr("around {period}", period=period.label(peak.when[1]))
    )


def coming_sentence(outlook: Outlook, periods: int) -> str:
    series, period, coming = outlook.series, outlook.period, estimate_of(outlook.coming(periods))
    name, end = series.noun, outlook.ends[periods - 1]
    about, between = value_text(series, coming.value), range_text(series, coming)
    if series.rate:
        return tr(
            "Expect about {about} in {end} (95% range {between}).",
            about=about,
            end=period.dated(end),
            between=between,
        )
    if series.level:
        return tr(
            "Expect about {about} {measure} on {end} (95% range {between}).",
            about=about,
            measure=name,
            end=words.day(end),
            between=between,
        )
    if periods == 1:
        return tr(
            "Expect about {about} new {measure} in {end} (95% range {between}).",
            about=about,
            measure=name,
            end=period.dated(end),
            between=between,
        )
    return tr(
        "Expect about {about} new {measure} in the {span} to {end} (95% range {between}).",
        about=about,
        measure=name,
        span=period.span(periods),
        end=words.day(end),
        between=between,
    )


def unchecked_sentence(outlook: Outlook) -> str:
    """For a young outbreak, where its present growth leads. Otherwise nothing."""
    if not len(values := outlook.unchecked):
        return ""
    return tr(
        "If nothing slows it, there would be about {about} new {measure} in {end}. That is not the forecast: "
        "outbreaks usually slow.",
        about=value_text(outlook.series, float(values[-1])),
        measure=outlook.series.noun,
        end=outlook.period.dated(outlook.ends[len(values) - 1]),
    )


def threshold_sentence(outlook: Outlook, threshold: float) -> str:
    number, span = typed_text(threshold), outlook.period.span(outlook.span)
    chance = chance_text(outlook.chance_above(threshold))
    if outlook.period.unit == "month":
        return tr(
            "The chance of a month above {number} in the next {span} is {chance}.",
            number=number,
            span=span,
            chance=chance,
        )
    return tr(
        "The chance of a week above {number} in the next {span} is {chance}.",
        number=number,
        span=span,
        chance=chance,
    )


def record_sentence(record: Record, period: Period) -> str:
    """How such forecasts have fared on this series."""
    soon, highest, span = record.soon, record.highest, period.span(usual_span(period))
    if soon is None or soon.checked < 3:
        return tr("This series is too short, or has too few cases, to show how such forecasts fare on it.")
    held = round(soon.within_95 * soon.checked)
    if highest is None or highest.checked < 3:
        return tr(
            "On this series, past forecasts for {span} were typically {miss:.0%} off, and their 95% "
            "range held {held} times in {checked}.",
            span=span,
            miss=soon.miss,
            held=held,
            checked=soon.checked,
        )
    peaks_held, peaks = round(highest.within_95 * highest.checked), highest.checked
    return tr(
        "On this series, past forecasts for {span} were typically {miss:.0%} off, and their 95% "
        "range held {held} times in {checked}; the range for the highest {unit} ahead held "
        "{peaks_held} times in {peaks}.",
        span=span,
        miss=soon.miss,
        held=held,
        checked=soon.checked,
        unit=period.noun,
        peaks_held=peaks_held,
        peaks=peaks,
    )
