"""How far a fit's answer deserves trust, by rules that are the same for every place and model."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np

from core.analysis.cutoffs import Cutoffs, at_cutoffs, usable_days
from core.analysis.forecast.ensemble import forecast
from core.analysis.rivals import RIVALS, deaths_problem, final_total, rival_totals
from core.data.quality.backlog import backlogs
from core.data.quality.findings import find
from core.data.series import Floats, Series
from core.data.waves import daily_rate
from core.errors import UserError
from core.fitting.fit import Optimum
from core.fitting.outcome import curve_outcome
from core.fitting.problem import Problem
from core.fitting.result import Fit
from core.progress import Progress, portion, silent
from core.text import words
from core.text.i18n import later, tr

Verdict = Literal["dependable", "provisional", "too early to tell"]

VERDICTS: dict[str, str] = {
    "dependable": later("dependable"),
    "provisional": later("provisional"),
    "too early to tell": later("too early to tell"),
}

NEARLY_OVER = 0.15  # the share of their highest to which new counts must have fallen
DRIFTING, DRIFTING_FAST = 0.05, 0.5  # the change in the total over a week of data
DISAGREEING = 1.15  # the largest total of the rival models over the smallest
WIDE = 1.5  # the high end of the total's range over the low end
MATTERS = 0.01  # an error under this share of the wave changes no decision
PEAK_MISSED = 0.2  # the share by which the model's peak may be off, in height or in the count on its day
FEW = 100


class Reason(NamedTuple):
    """One ground for doubt. A `grave` one makes it too early to tell."""

    code: str
    message: str
    grave: bool = False


@dataclass(frozen=True)
class Trust:
    reasons: tuple[Reason, ...]

    @property
    def verdict(self) -> Verdict:
        if any(reason.grave for reason in self.reasons):
            return "too early to tell"
        return "provisional" if self.reasons else "dependable"

    @property
    def explanation(self) -> tuple[str, ...]:
        """Why, in plain words, the gravest first."""
        return tuple(reason.message for reason in self.reasons) or (
            tr(
                "The wave is well past its peak, the estimate has settled, and other models agree. That "
                "holds for this wave only: it says nothing of a new one."
            ),
        )


def judge(fit: Fit, progress: Progress = silent) -> Trust:
    if not fit.fitted:
        return Trust(
            (Reason("set-by-hand", tr("The values were set by hand and not fitted to the data."), True),)
        )
    reasons = _doubts(fit, _earlier_fits(fit, portion(progress, 0, 0.7)), portion(progress, 0.7, 1))
    return Trust(tuple(sorted(reasons, key=lambda reason: not reason.grave)))


def in_brief(problem: Problem) -> Trust:
    """The verdict and the first reason that `judge` gives a problem's fit, with no more work than they need."""
    return Trust(tuple(islice(_gravest_first(problem), 1)))


def _gravest_first(problem: Problem) -> Iterator[Reason]:
    def grave(reasons: Iterator[Reason]) -> Iterator[Reason]:
        return (reason for reason in reasons if reason.grave)

    optimum = Optimum(problem)
    yield from grave(_stage(optimum.fit(replicates=0)))
    fit = optimum.fit()
    yield from grave(_precision(fit))
    if earlier := _earlier_fits(fit, silent):
        yield from grave(_drift(fit, earlier))
    yield from _doubts(fit, earlier, silent)


def _doubts(fit: Fit, earlier: Cutoffs | None, progress: Progress) -> Iterator[Reason]:
    """A check that can give a grave reason must also be in `_gravest_first`."""
    for check in (_stage, _forecast, _peak, _precision, _recent_days):
        yield from check(fit)
    if earlier is None:
        yield Reason(
            "short-history", tr("The fit cannot be redone for earlier days, so it may not have settled.")
        )
    else:
        yield from _drift(fit, earlier)
        yield from _past_forecasts(fit, earlier)
    yield from _disagreement(fit, progress)


def _stage(fit: Fit) -> Iterator[Reason]:
    seen, outcome = fit.seen, curve_outcome(fit)
    share, what = seen.crest.share, seen.noun
    whole = fit.problem.dataset.get(seen.region, seen.measure).between(end=seen.end)
    for finding in find(whole, fit.problem.dataset.notes):
        if finding.kind == "stopped":
            yield Reason(
                "reports-stopped",
                words.sentences(finding.message, tr("End the fitting window before that day.")),
                True,
            )
        elif finding.kind in ("estimated", "gap", "unreported") and finding.day >= seen.start:
            yield Reason("counts-missing", finding.message)
    if not seen.crest.passed:
        yield Reason(
            "peak-not-reached",
            tr(
                "The peak has not been seen: new {what} have not clearly fallen yet. Before the peak, totals "
                "from curves like this one are often several times too low.",
                what=what,
            ),
            grave=True,
        )
    elif outcome.peak_date is None or outcome.peak_date >= seen.end:
        yield Reason(
            "peak-not-reached", tr("The model's peak has not been seen: it lies after the data."), True
        )
    elif share > NEARLY_OVER:
        yield Reason(
            "wave-not-over",
            tr(
                "New {what} are still at {share:.0%} of their peak, and waves often fade more slowly than "
                "models expect.",
                what=what,
                share=share,
            ),
        )
    _, rate = daily_rate(seen.series)
    lowest = rate[int(seen.crest.day) :].min()
    if seen.crest.passed and rate[-1] > max(2 * lowest + 4 * np.sqrt(rate[-1] / 10), MATTERS * rate.max()):
        yield Reason(
            "rising-again",
            tr("New {what} have risen again since their lowest, so a new wave may be starting.", what=what),
        )
    if fit.squares[2] < 0.5:
        yield Reason(
            "poor-fit", tr("The curve does not follow these counts. They may not be one wave."), grave=True
        )
    if seen.total < FEW:
        yield Reason(
            "few-counts",
            tr(
                "With only {total} {what}, one cluster could change everything.",
                total=words.count(seen.total),
                what=what,
            ),
        )


def _precision(fit: Fit) -> Iterator[Reason]:
    total = curve_outcome(fit).totals[fit.seen.measure]
    if total.open or total.value is None:
        yield Reason(
            "no-upper-limit", tr("The data sets no upper limit on the size of this wave."), grave=True
        )
        return
    if total.low and total.high and total.high > WIDE * total.low:
        yield Reason("wide-range", tr("The range for the total is wide."))
    counted = float(fit.seen.main.y[-1])
    if total.value < (1 - 2 * MATTERS) * counted:
        yield Reason(
            "below-count",
            tr("The model's total is below the {counted} already counted.", counted=words.count(counted)),
        )
    still_to_come = max(total.high or 0, total.value) / max(counted, 1) - 1
    for caution in fit.estimate.cautions:
        loose = caution.code in ("undetermined", "at-bound") and still_to_come > DRIFTING
        if loose or caution.code in (
            "qualitative",
            "borrowed-value",
            "assumed-lockdown",
            "assumed-rate",
            "short-straight-part",
        ):
            yield Reason(caution.code, caution.message)


def _forecast(fit: Fit) -> Iterator[Reason]:
    """The ensemble has the better record, so a total that it would pass within two weeks is in doubt."""
    seen, total = fit.seen, curve_outcome(fit).totals[fit.seen.measure]
    if total.open or total.value is None:
        return
    as_of = (
        seen.end if seen.end < fit.problem.dataset.get(seen.region, seen.measure).last else None
    )  # as the window's outlook has it
    try:
        soon = forecast(fit.problem.dataset, seen.region, seen.measure, as_of, 2, seen.disease).total().value
    except UserError:
        return
    if soon > 1.25 * max(total.value - float(seen.main.y[-1]), 0) + 2 * MATTERS * seen.total + 3:
        yield Reason(
            "forecast-disagrees",
            tr(
                "The total is probably too low: recent trends point to about {soon} more {measure} in two "
                "weeks, more than this model has left for the whole wave.",
                soon=words.about(soon),
                measure=seen.noun,
            ),
        )


def _backlog_factor(series: Series) -> float:
    """How much higher the counts before the last backlog would be with all the backlogs' cases, which a model has."""
    found, evened = backlogs(series)
    if not found.any():
        return 1.0
    last = int(np.flatnonzero(found)[-1]) + 1
    without = float(evened[:last] @ np.diff(series.dates).astype(int)[:last])
    return float(np.clip((series.counts[last] - series.counts[0]) / max(without, 1.0), 1.0, 1.5))


def _peak(fit: Fit) -> Iterator[Reason]:
    """The model's peak of new counts against the reported one, both smoothed alike."""
    seen = fit.seen
    if curve_outcome(fit).peaked_before and not seen.crest.rose:
        yield Reason(
            "peak-before-window", tr("The counts only fall, so the peak came before the fitting window.")
        )
        return
    series = seen.series
    days, reported = daily_rate(series)
    totals = fit.curves(np.arange(len(days), dtype=float))[seen.measure][0]
    _, modelled = daily_rate(replace(series, dates=days, counts=totals))
    top, chance = reported.max(), 3 * np.sqrt(reported.max() / 10)
    nearest = np.clip(modelled.max(), top, top * _backlog_factor(series))
    height_off = abs(modelled.max() - nearest) > PEAK_MISSED * max(modelled.max(), nearest) + chance
    date_off = reported[np.argmax(modelled)] < (1 - PEAK_MISSED) * top - chance
    if height_off or date_off:
        yield Reason(
            "misses-peak",
            tr(
                "The fit misses the reported peak: once smoothed, that was about {top} new {measure} a "
                "{unit}, around {period}.",
                top=words.about(top * seen.period.days),
                measure=seen.noun,
                unit=seen.period.noun,
                period=seen.period.name(days[np.argmax(reported)]),
            ),
        )


def _recent_days(fit: Fit) -> Iterator[Reason]:
    (t, y), period = fit.seen.main, fit.seen.period
    since = max(int(np.searchsorted(t, t[-1] - 7, side="right")) - 1, 0)
    reported = float(y[-1] - y[since])
    expected = float(np.diff(fit.curves(t[[since, -1]])[fit.seen.measure][0])[0])
    gap = abs(reported - expected)
    if gap > max(0.35 * max(reported, expected), 3 * np.sqrt(max(expected, 1)), MATTERS / 2 * fit.seen.total):
        yield Reason(
            "misses-recent-days",
            tr(
                "The fit misses the latest reports: it has {expected} new {measure} in the last {span}, and "
                "{reported} were reported.",
                expected=words.about(expected),
                measure=fit.seen.noun,
                span=period.span((t[-1] - t[since]) / period.days),
                reported=words.count(reported),
            ),
        )


def _days_back(fit: Fit) -> Floats:
    """How long before the window's end the fit is redone."""
    return np.array([21.0, 14, 7, 3]) if fit.seen.period.unit != "month" else np.array([89.0, 59, 28])


def _earlier_fits(fit: Fit, progress: Progress) -> Cutoffs | None:
    usable = usable_days(fit)
    found = np.searchsorted(usable, fit.seen.span - _days_back(fit), side="right") - 1
    try:
        return at_cutoffs(fit, usable[np.unique(found[found >= 0])], progress)
    except UserError:
        return None


def _drift(fit: Fit, earlier: Cutoffs) -> Iterator[Reason]:
    now, then = final_total(fit), earlier.total[-2:]
    if not np.isfinite(now):
        return
    worst = int(np.argmax(np.abs(np.log(np.maximum(then, 1) / max(now, 1)))))
    change = max(now / max(then[worst], 1), then[worst] / max(now, 1)) - 1
    if change > DRIFTING:
        when = fit.seen.period.during(fit.seen.date_of(earlier.days[-2:][worst]), year=False)
        unit, total = fit.seen.period.noun, words.about(then[worst], 3) if then[worst] < 20 * now else ""
        yield Reason(
            "drifting",
            tr(
                "The estimate is still drifting with each {unit} of data: a fit {when} gave a total of {total}.",
                unit=unit,
                when=when,
                total=total,
            )
            if total
            else tr(
                "The estimate is still drifting with each {unit} of data: a fit {when} gave no upper limit.",
                unit=unit,
                when=when,
            ),
            grave=change > DRIFTING_FAST,
        )


def _past_forecasts(fit: Fit, earlier: Cutoffs) -> Iterator[Reason]:
    """Each earlier fit's next week, against simply repeating the week before it."""
    t, y = fit.seen.main
    errors = []
    for day, curve in zip(earlier.days, earlier.curves[fit.seen.measure], strict=True):
        if 7 <= day <= t[-1] - 7:
            before, at, after = np.interp([day - 7, day, day + 7], t, y)
            forecast = curve[int(day) + 7] - curve[int(day)]
            errors.append((abs(forecast - (after - at)), abs((at - before) - (after - at))))
    if errors:
        ours, flat = np.mean(errors, axis=0)
        if ours > max(flat, 2 * MATTERS * fit.seen.total):
            yield Reason(
                "poor-record",
                tr(
                    "This model's past forecasts here were poor: a week ahead, repeating the last week's count "
                    "did better."
                ),
            )


def _disagreement(fit: Fit, progress: Progress) -> Iterator[Reason]:
    """On the total that is fitted, and then on that of the deaths where the model gives one too."""
    yield from _disagreeing(
        rival_totals(fit, fit.problem, progress) | {fit.model.label: final_total(fit)}, fit.seen.noun
    )
    deaths = curve_outcome(fit).totals.get("deaths")
    if (
        deaths
        and deaths.value
        and fit.seen.measure != "deaths"
        and (problem := deaths_problem(fit, RIVALS[0]))
    ):
        totals = rival_totals(fit, problem, progress) | {fit.model.label: deaths.value}
        if max(totals.values()) - min(totals.values()) > 3 * np.sqrt(min(totals.values()) + 1):
            yield from _disagreeing(totals, fit.seen.noun_of("deaths"))


def _disagreeing(totals: dict[str, float], what: str) -> Iterator[Reason]:
    least, most = min(totals, key=totals.__getitem__), max(totals, key=totals.__getitem__)
    if np.isfinite(totals[least]) and totals[most] > DISAGREEING * totals[least]:
        low = words.about(totals[least])
        yield Reason(
            "models-disagree",
            tr(
                "The models disagree on the total of {what}: {least} gives {low} and {most} gives {totals}.",
                what=what,
                least=least,
                low=low,
                most=most,
                totals=words.about(totals[most]),
            )
            if totals[most] < 20 * totals[least]
            else tr(
                "The models disagree on the total of {what}: {least} gives {low} and {most} gives many times that.",
                what=what,
                least=least,
                low=low,
                most=most,
            ),
        )
