"""Carries an outlook's paths on to 78 weeks or 18 months."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.analysis.forecast.learned import paths
from core.analysis.forecast.learned.family import Family
from core.analysis.forecast.learned.network import CENTRE, FACTORS, KNOTS, predict, trained
from core.analysis.forecast.learned.seasonal import MEMORIES, history_length, seasonal_features
from core.analysis.forecast.limits import within_limits
from core.analysis.forecast.observed import Observed
from core.analysis.forecast.outlook import Outlook
from core.analysis.forecast.related.inputs import trailing
from core.data.series import Floats
from core.errors import UserError
from core.text import words
from core.text.i18n import tr

_FEWEST_YEARS = 3
_REPORTED = 0.55  # of those years' periods, as some diseases are watched only in their season
_COVID_YEARS = 2
_TIED = 3  # the last near periods, on whose values a path's later ones depend
_SEAM_YEARS = 0.15  # over which the two networks' disagreement at the join fades


def extended(outlook: Outlook) -> Outlook:
    """Its near periods stay as they are. Raises `UserError` with under three years of history."""
    observed, near = outlook.observed, outlook.span
    assert observed is not None
    _check_history(observed)
    cadence, own = observed.cadence, np.log1p(outlook.paths * observed.scale)
    knots, slopes, root = _law(observed, outlook.family)
    fading = np.exp(-np.arange(1, len(knots))[:, None] / (cadence.per_year * _SEAM_YEARS))
    knots = _joined(knots[1:], np.maximum(knots[0], 0), np.quantile(own[:, -1], KNOTS), fading)
    half = paths.random_for(outlook.series.region).standard_normal((len(root), len(own) // 2), np.float32)
    noise = root @ half
    draws = slopes @ paths.normal_scores(own[:, -_TIED:]).T + np.hstack([noise, -noise])
    drawn = np.hstack([np.expm1(own), paths.in_order_of(draws, knots)])
    values = np.hstack([outlook.paths, observed.in_own_units(within_limits(observed, drawn))[:, near:]])
    values.flags.writeable = False
    notes = outlook.notes
    if not observed.watched(np.arange(1, cadence.reach + 1)).all():
        notes += (
            tr("Part of each year is never reported here, so the figures for those times are only a guess."),
        )
    return replace(outlook, paths=values, notes=notes)


def _check_history(observed: Observed) -> None:
    known, needed = np.isfinite(observed.counts), _FEWEST_YEARS * observed.cadence.year
    if (held := len(known) - int(known.argmax())) < needed or known.sum() < _REPORTED * needed:
        raise UserError(
            tr(
                "The next season cannot be told from under three years of history. By {date} there are {span} of "
                "reports for {place}. Add earlier years, or look at most {near} ahead.",
                date=words.day(observed.as_of),
                span=observed.period.span(min(held, int(known.sum()))),
                place=words.region_name(observed.series.region),
                near=observed.period.span(observed.cadence.span),
            )
        )


def _joined(knots: Floats, at_join: Floats, near: Floats, fading: Floats) -> Floats:
    """The far quantiles, starting from the level and the spread on which the near ones end."""
    middle = knots[:, CENTRE, None]
    stretch = (np.abs(near - near[CENTRE]) + 0.1) / (np.abs(at_join - at_join[CENTRE]) + 0.1)
    moved = middle + (near[CENTRE] - at_join[CENTRE]) * fading + (knots - middle) * stretch**fading
    return np.maximum.accumulate(moved, axis=1)


@lru_cache(maxsize=256)
def _law(observed: Observed, family: Family) -> tuple[Floats, Floats, Floats]:
    """Log quantiles from the last near period on, and the far periods' copula given the last near ones.

    That is the slopes of their normal scores on those periods', and the Cholesky factor of what is left.
    """
    cadence = observed.cadence
    leads = np.arange(cadence.span - _TIED + 1, cadence.reach + 1)
    history = trailing(observed.counts, history_length(cadence))[-1:].copy()
    if family is Family.LATER_COVID:  # whose earlier years were many times larger, and will not come back
        history[:, : -round(_COVID_YEARS * cadence.per_year)] = np.nan
    said = predict(seasonal_features(history, leads[None] + round(observed.gap), cadence), trained("season"))
    knots, unwatched = said.knots[:, 0].astype(float), ~observed.watched(leads)
    if unwatched.any():  # the network has never been told what follows at such times, so the gaps are bridged
        known = np.flatnonzero(np.isfinite(history[0]))
        logs = np.interp(np.arange(history.shape[1]), known, np.log1p(history[0, known]), left=np.nan)
        bridged = seasonal_features(
            np.expm1(logs, dtype=np.float32)[None], leads[None] + round(observed.gap), cadence
        )
        knots[unwatched] = predict(bridged, trained("season")).knots[unwatched, 0]
    loadings, years = said.loadings[:, 0].astype(float), leads / cadence.per_year
    lasting = np.exp(-np.abs(years[:, None] - years) / MEMORIES[:, None, None])
    shared = loadings[:, :FACTORS].T
    covariance = (shared[:, :, None] * shared[:, None] * lasting).sum(axis=0) + np.diag(
        loadings[:, FACTORS] ** 2
    )
    across = covariance[_TIED:, :_TIED]
    slopes = np.linalg.solve(covariance[:_TIED, :_TIED], across.T).T
    root = np.linalg.cholesky(covariance[_TIED:, _TIED:] - slopes @ across.T)
    return knots[_TIED - 1 :], slopes, root
