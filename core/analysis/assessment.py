"""A fit with all that is worked out once for it: its verdict, and a fit of the deaths beside it."""

from dataclasses import dataclass, replace
from functools import lru_cache

from core.analysis.rivals import deaths_problem
from core.analysis.trust import Trust, judge
from core.errors import UserError
from core.fitting.consistency import among_themselves
from core.fitting.figures import Outcome
from core.fitting.fit import solve
from core.fitting.outcome import outcome_of
from core.fitting.result import Fit
from core.progress import Progress, portion, silent


@dataclass(frozen=True, eq=False)
class Assessment:
    """A fit with its verdict and, where the model follows cases alone, a fit of the deaths beside it."""

    fit: Fit
    trust: Trust
    deaths: Fit | None

    @property
    def outcome(self) -> Outcome:
        return joint_outcome(self.fit, self.deaths)


def joint_outcome(fit: Fit, deaths: Fit | None) -> Outcome:
    """A fit's figures with the total of the deaths' own fit, which is never above that of the cases."""
    outcome = outcome_of(fit)
    if deaths is None:
        return outcome
    return among_themselves(replace(outcome, totals=outcome.totals | outcome_of(deaths).totals))


@lru_cache(maxsize=8)
def _assessed(fit: Fit) -> list[Assessment]:
    """Where a fit's assessment is kept, once the window or a report has worked it out."""
    return []


def assess(fit: Fit, progress: Progress = silent) -> Assessment:
    kept = _assessed(fit)
    if not kept:
        kept.append(
            Assessment(fit, judge(fit, portion(progress, 0, 0.7)), _deaths(fit, portion(progress, 0.7, 1)))
        )
    return kept[0]


def _deaths(fit: Fit, progress: Progress) -> Fit | None:
    if not fit.fitted or fit.seen.indicator != "cases" or "deaths" in outcome_of(fit).totals:
        return None
    try:
        return solve(problem, progress) if (problem := deaths_problem(fit, fit.model.name)) else None
    except UserError:
        return None
