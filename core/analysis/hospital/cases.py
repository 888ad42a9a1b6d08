"""The future cases that hospital demand follows from: the outlook's, the fit's or a scenario's."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from core.analysis.forecast.outlook import Outlook
from core.analysis.hospital.demand import FUTURES
from core.analysis.hospital.matching import DAYS_BACK
from core.analysis.scenarios.engines import Engine
from core.analysis.scenarios.population import RealPopulation
from core.analysis.scenarios.results import SOON, no_action, result_of
from core.analysis.scenarios.settings import Scenario
from core.data.series import Floats, Series, refuse_report_counts
from core.errors import UserError
from core.text import words
from core.text.i18n import tr

_SHORTEST, _LONGEST = 56, 364


@dataclass(frozen=True, eq=False)
class Cases:
    """`future` has a row for each possible future. `ill_peak` is the model's own peak of active cases."""

    series: Series
    as_of: date
    future: Floats
    source: str
    warnings: tuple[str, ...] = ()
    what_if: Floats | None = None
    ill_peak: float | None = None


def inflow(related: Mapping[str, Series], chosen: Series) -> Series:
    """The counts that patients come from: admissions or cases, whichever is in view or else among `related`."""
    refuse_report_counts(chosen)
    if not chosen.level and chosen.indicator not in ("deaths", "recovered", "tested", "icu admissions"):
        return chosen
    for name in ("admissions", "cases"):
        if name in related and not related[name].level:
            return related[name]
    raise UserError(
        tr(
            "Hospital demand follows from cases or admissions, and the data has neither for {region}. "
            "Open them too.",
            region=words.region_name(chosen.region),
        )
    )


def outlook_cases(outlook: Outlook, series: Series, periods: int) -> Cases:
    """The outlook's own paths by day, for so many weeks or months.

    Past cases allow for late reports and silent places as it does, or their patients would be missing today.
    """
    series = outlook.late.settled if outlook.late else series
    days = int(np.searchsorted(outlook.days, outlook.ends[periods - 1])) + 1
    as_of = outlook.days[0].item() - timedelta(1)
    source = tr("the outlook for {span}", span=outlook.period.span(periods))
    return Cases(series, as_of, outlook.daily_paths(FUTURES)[:, :days], source, outlook.notes)


def modelled_cases(
    engine: Engine, scenario: Scenario | None, series: Series, cautions: Iterable[str]
) -> Cases:
    """With no scenario, the cases of the fit itself."""
    base = no_action(engine)
    result = result_of(engine, scenario) if scenario else base
    today, new = engine.span, result.course.new
    warnings = list(cautions)
    busy = int(np.flatnonzero(new[0] >= new[0, today:].max() / 20)[-1]) - today
    ahead = min(int(np.clip(14 * (busy // 14 + 3), _SHORTEST, _LONGEST)), new.shape[1] - today - 1)
    if result.figures[series.measure].open:
        ahead = SOON
        warnings.append(tr("The data sets no upper limit on this wave, so only four weeks are shown."))
    if not engine.draws:
        warnings.append(tr("This fit gives no ranges, so the chances here look surer than they are."))
    fitted = np.diff(engine.fit.curves(engine.t[: today + 1])[series.measure][0])
    share = (new[0, 1 : today + 1] + 1e-9) / (np.maximum(fitted, 0) + 1e-9)
    what_if = None
    if np.abs(share - 1).max() > 0.02:
        what_if = np.append(np.ones(DAYS_BACK), share)[-DAYS_BACK:]
        text = tr(
            "This scenario departs from what happened before {end}, and so do its patients.",
            end=words.day(engine.seen.end),
        )
        warnings.append(text)
    peak = result.figures["peak"]
    source = (
        tr("the scenario “{scenario}”", scenario=scenario.name)
        if scenario
        else tr("the {model} fit", model=engine.fit.model.label)
    )
    return Cases(
        series,
        engine.seen.end,
        np.minimum(new[1 : engine.draws + 1] if engine.draws else new[:1], 1e10)[
            :, today + 1 : today + 1 + ahead
        ],
        tr("{source} on the real population", source=source)
        if isinstance(engine, RealPopulation)
        else source,
        tuple(warnings),
        what_if,
        peak.value if "active" in result.course.curves and not peak.open else None,
    )
