"""A fit's answer in plain words, rounded to what is known."""

from core.analysis.assessment import joint_outcome
from core.fitting.figures import Quantity
from core.fitting.outcome import outcome_of
from core.fitting.result import Fit
from core.sections.spec import Figure
from core.text import words
from core.text.i18n import later, said, shown, tr

NO_LIMIT = later("the data sets no upper limit")
_NEARLY_ALL = 0.98  # of what was counted; a total that falls short by less changes no decision
_CALIBRATED = later("Ranges are 95% ranges, sized by the errors that such fits made on real waves.")
_AS_PUBLISHED = later(
    "Ranges are 95% intervals if the model has the right shape. Real waves often have a longer "
    "tail, so a total above its range is common."
)
WITHHELD = later("not given")


def digits_for(quantity: Quantity) -> int:
    """Two digits, or as many more as it takes to tell the ends of a narrow range apart."""
    if quantity.low is None or quantity.high is None or not quantity.value:
        return 2
    width = (quantity.high - quantity.low) / abs(quantity.value)
    return 2 if width > 0.2 else 3 if width > 0.02 else 4


def amount(quantity: Quantity, at_least: float = 0.0) -> tuple[str, str]:
    """A count and its range. `at_least` is what is already known to have been reached."""
    if quantity.open or quantity.value is None:
        least = max(quantity.low or 0, at_least)
        return (tr("at least {least}", least=words.about(least)) if least >= 1 else tr("not known")), tr(
            NO_LIMIT
        )
    digits = digits_for(quantity)
    value = tr("about {value}", value=words.about(quantity.value, digits))
    if quantity.low is None or quantity.high is None:
        return value, ""
    return value, words.between(words.about(max(quantity.low, 0), digits), words.about(quantity.high, digits))


def peak_when(fit: Fit) -> tuple[str, str]:
    """The day, week or month of the peak, and its range."""
    day, date_of, period = outcome_of(fit).peak_day, fit.seen.date_of, fit.seen.period
    if "peak" in outcome_of(fit).withheld:
        return tr(WITHHELD), tr("it contradicts the counts")
    if outcome_of(fit).peaked_before:
        return tr("by {start}", start=period.name(fit.seen.start)), tr("the curve only falls")
    if day.open or day.value is None:
        if day.low is None:
            return tr("not in sight"), tr("the curve is still rising")
        return tr("{period} or later", period=period.label(date_of(day.low))), tr(NO_LIMIT)
    when = date_of(day.value)
    if day.low is None or day.high is None or period.end(date_of(day.low)) == period.end(date_of(day.high)):
        return period.name(when), ""
    ends = (date_of(day.low), date_of(day.high))
    years = len({period.name(one)[-4:] for one in (when, *ends)}) > 1
    low, high = (period.name(end, years) for end in ends)
    return period.name(when), words.between(low, high)


def peak_size(fit: Fit) -> tuple[str, str]:
    """The peak's height and its range."""
    peak = outcome_of(fit).period_peak
    if "peak" in outcome_of(fit).withheld:
        return tr(WITHHELD), tr("it contradicts the counts")
    if outcome_of(fit).peaked_before and peak.value is not None:
        return tr("at least {least}", least=words.about(peak.low or peak.value)), tr(
            "it came before the window"
        )
    if outcome_of(fit).peak_as_reported and not peak.open and (peak.high or 0) > 1.1 * (peak.value or 0):
        return amount(peak)[0], tr(
            "as reported; a new rise could reach {high}", high=words.about(peak.high or 0)
        )
    return amount(peak)


def peak_unit(fit: Fit) -> str:
    outcome = outcome_of(fit)
    if outcome.level:
        return tr("people ill at once")
    return tr("new {measure} a {unit}", measure=fit.seen.noun_of(outcome.measure), unit=fit.seen.period.noun)


def total_of(fit: Fit, measure: str, deaths: Fit | None = None) -> tuple[str, str]:
    """A total and its range. One that the reports have already passed says so."""
    outcome = joint_outcome(fit, deaths)
    if measure in outcome.withheld:
        return tr(WITHHELD), tr("it exceeds the cases")
    track, total = fit.seen.tracks.get(measure), outcome.totals[measure]
    counted = float(track.y[-1]) if track else 0.0
    if total.open or total.value is None or total.value >= min(_NEARLY_ALL * counted, counted - 1):
        return amount(total, counted)
    return tr("about {value}", value=words.about(total.value, 3)), tr(
        "too low: {counted} counted", counted=words.count(counted)
    )


def reported_totals(fit: Fit, deaths: Fit | None = None) -> list[str]:
    """The measures whose totals belong in the answer."""
    return [m for m in joint_outcome(fit, deaths).totals if m in (fit.seen.measure, "deaths")]


def figures(fit: Fit, deaths: Fit | None = None) -> list[Figure]:
    """Peak date, peak size and totals. `deaths` is a fit of their own, for a model that follows one measure."""
    totals = reported_totals(fit, deaths)

    def title(measure: str) -> str:
        name = fit.seen.noun_of(measure)
        return words.capital(
            tr("{measure} in this wave", measure=name)
            if fit.seen.baseline
            else tr("{measure} in all", measure=name)
        )

    return [
        Figure(tr("Peak date"), *peak_when(fit)),
        Figure(tr("Peak: {unit}", unit=peak_unit(fit)), *peak_size(fit)),
        *(Figure(title(m), *total_of(fit, m, deaths)) for m in totals),
    ]


def sentences(fit: Fit, deaths: Fit | None = None) -> list[str]:
    """The same answer as two sentences."""
    outcome = outcome_of(fit)

    def ranged(text: str, detail: str) -> str:
        return text if detail == tr(NO_LIMIT) else words.bracketed(text, detail)

    size, size_range = peak_size(fit)
    if "peak" in outcome.withheld:
        peak = outcome.withheld["peak"]
    elif outcome.peaked_before:
        when = words.day(fit.seen.start)
        peak = tr("The peak came on or before {when}, where the fit starts, so it cannot be told.", when=when)
    elif outcome.peak.open or outcome.peak_date is None:
        floor = outcome.period_peak
        bounded = (floor.open or floor.value is None) and (floor.low or 0) >= 1
        least = tr("It will be {size} {unit}.", size=size, unit=peak_unit(fit)) if bounded else ""
        peak = words.sentences(tr("The date and height of the peak cannot be told yet."), least)
    else:
        height = ranged(f"{size} {peak_unit(fit)}", size_range)
        when, when_range = peak_when(fit)
        when = said(ranged(when, when_range), kind=getattr(when, "kind", ""))
        peak = tr("The model puts the peak at {height}, around {when}.", height=height, when=when)
        if outcome.peak_as_reported:
            peak = tr(
                "The reports peaked at {height}, around {when}. The curve misses that.",
                height=height,
                when=when,
            )
    totals = reported_totals(fit, deaths)
    parts = [(fit.seen.noun_of(measure), *total_of(fit, measure, deaths)) for measure in totals]
    listed = words.listed(
        [
            ranged(f"{value} {name}", detail)
            for name, value, detail in parts
            if value not in (tr("not known"), tr(WITHHELD))
        ]
    )
    if not listed:
        return [peak, tr("The total cannot be told yet.")]
    total = (
        tr("This wave comes to {listed} in all.", listed=listed)
        if fit.seen.baseline
        else tr("The outbreak's first wave comes to {listed} in all.", listed=listed)
    )
    open_ended = [name for name, _, detail in parts if detail == tr(NO_LIMIT)]
    if len(open_ended) == len(parts):
        total = words.sentences(total, tr("The data sets no upper limit."))
    elif open_ended:
        total = words.sentences(
            total, tr("The data sets no upper limit on {names}.", names=words.listed(open_ended))
        )
    return [shown(peak), total]


def remarks(fit: Fit, deaths: Fit | None = None) -> list[str]:
    """What stands beside the answer: a figure that was withheld, the reported peak, or the paper's own forecast."""
    seen, outcome, found = fit.seen, joint_outcome(fit, deaths), []
    for measure, why in outcome.withheld.items():
        if measure != "peak":
            found.append(words.labelled(words.capital(fit.seen.noun_of(measure)), why))
    crest, period, what = seen.crest, seen.period, seen.noun
    if crest.passed and crest.rose and not outcome.peak_as_reported:
        height, when = words.about(crest.height * period.days, 3), period.name(seen.date_of(crest.day))
        found.append(
            tr(
                "The reports themselves peaked at about {height} new {what} a {unit}, around {when}.",
                height=height,
                what=what,
                unit=period.noun,
                when=when,
            )
        )
    peak, total = outcome.period_peak, outcome.totals[seen.measure]
    unbounded = fit.fitted and fit.model.method == "published" and (peak.open or total.open)
    if unbounded and peak.value and total.value and outcome.peak_date:
        found.append(
            tr(
                "The paper's method would publish its best curve all the same: a peak of {peak} {unit} "
                "around {period}, and {total} {what} in all.",
                peak=words.about(peak.value, 3),
                unit=peak_unit(fit),
                period=period.name(outcome.peak_date),
                total=words.about(total.value, 3),
                what=what,
            )
        )
    return found


def basis(fit: Fit) -> str:
    """What the answer rests on."""
    seen = fit.seen
    model, name = fit.model.label, seen.noun
    first, last = seen.period.name(seen.start), seen.period.name(seen.end)
    text = (
        tr(
            "{model} model, fitted to {measure} from {first} to {last}.",
            model=model,
            measure=name,
            first=first,
            last=last,
        )
        if fit.fitted
        else tr(
            "{model} model, with values set by hand and not fitted, over {measure} from {first} to {last}.",
            model=model,
            measure=name,
            first=first,
            last=last,
        )
    )
    if seen.baseline:
        text = words.sentences(
            text,
            tr(
                "The {baseline} counted before this wave are left out.",
                baseline=words.count(seen.baseline[seen.measure]),
            ),
        )
    if fit.draws is not None:
        return words.sentences(text, _CALIBRATED if fit.model.method == "counts" else _AS_PUBLISHED)
    return (
        words.sentences(
            text, tr("No ranges are given for this fit, so its figures look surer than they are.")
        )
        if fit.fitted
        else text
    )
