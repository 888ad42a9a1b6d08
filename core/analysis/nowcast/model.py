"""Draws of the reports still to come, from the delays and the trend together.

A period's count so far is Poisson with mean rate * share, and what is to come Poisson with mean rate * (1 - share).
The log rate is a Gaussian process in time, so a period with few reports yet borrows from those before it. The logit
of the share errs as much as it did at earlier snapshots. The posterior is a Laplace approximation, averaged over a
grid of roughness and of errors by marginal likelihood (Rasmussen and Williams, 2006, section 3.4).
"""

from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit

from core.analysis.nowcast.delays import (
    Ladder,
    Mask,
    ladder_of,
    mean_delay,
    most_shown,
    recency,
    reported_shares,
    vague_shares,
)
from core.data.period import Period
from core.data.series import Dates, Floats
from core.data.triangle import Triangle

DRAWS = 1000
_POOLED_CASES = 30.0  # the weight of the delays of all regions together, in a region's own
_PRIOR_ERROR, _PRIOR_SNAPSHOTS = 0.6, 1.0
_NODES = np.array([-3.2, -2.1, -1.3, -0.6, 0.0, 0.6, 1.3, 2.1, 3.2, 5.0])  # errors, in standard deviations
_NODE_CHANCES = np.gradient(_NODES) * (1 + _NODES**2 / 4) ** -2.5  # Student's t with four degrees of freedom
# The ladder counts as much as the vague delay after so many days of reports, or mean delays if that is sooner. Before
# then, the backlog that is reported when an outbreak is first noticed would multiply up through all its links.
_SETTLING_DAYS, _SETTLING_DELAYS = 21.0, 5.0
_MAX_LINEARISED_ERROR, _MAX_ERROR, _MAX_LOGIT = 1.0, 5.0, 14.0
# Weekdays are learned over so many times as long, and half trusted after so many weeks.
_WEEKDAY_MEMORY, _WEEKDAY_HALF_TRUST = 3.0, 4.0
_CENTRING = 2.0  # snapshots' worth of belief that errors centre on zero
_INFLATION = 1.5  # of the variance of past errors, which the delays were fitted to
_ERROR_DAYS = 14.0  # over which the errors of two periods are alike
_ROUGHNESS = np.array([0.06, 0.18, 0.5, 1.4])  # the standard deviation of a week's change in the log rate
_SCATTER = np.array([0.05, 0.2])  # of one period about the trend
_WINDOW = {"day": 42, "week": 16, "month": 12}
_SHIFTING = 0.2  # the standard deviation of a lasting change in the log of what is to come
_UNFOUND = 30.0  # the scale of the cases in a week that a new outbreak's first reports give no sign of
_MATURE = 0.75  # the weight of the ladder from which no such cases are allowed for
_REPLAYED = 26  # snapshots whose errors are measured


class Pool(NamedTuple):
    """What all the regions of a file show together."""

    seen: Mask
    shares: Floats
    vague: Floats
    learned: float  # the weight of the ladder against the vague shares
    weekday: Floats | float  # what the present weekday adds to the logit shares


@dataclass(frozen=True, eq=False)
class Nowcast:
    """For consecutive periods up to the present."""

    ends: Dates
    shares: Floats  # expected to be in already
    to_come: Floats  # (draws, periods); negative where corrections outweigh late reports


def pool_of(triangle: Triangle, period: Period, last: date, day: date) -> Pool | None:
    """None where the record is too short to show any delay."""
    ladder = ladder_of(triangle, period, last, day)
    if not ladder.seen.any() or (len(triangle.editions) and ladder.seen.sum() < 2):
        return None
    shift = _weekday_shift(ladder) if period.unit == "day" and not len(triangle.editions) else 0.0
    days = np.ptp(np.flatnonzero(ladder.seen)) * period.days
    settling = min(_SETTLING_DAYS, _SETTLING_DELAYS * mean_delay(ladder) * period.days)
    learned = 1.0 if len(triangle.editions) else days**2 / (days**2 + settling**2)
    return Pool(ladder.seen, reported_shares(ladder).reported, vague_shares(ladder), learned, shift)


def nowcast(triangle: Triangle, period: Period, last: date, day: date, pool: Pool, alone: bool) -> Nowcast:
    """The periods up to `last`, from a triangle as known on `day`. `alone` says that it is the whole of the pool."""
    seen = None if triangle.from_reloads else pool.seen  # a revision may have cut its own record short
    ladder, random = ladder_of(triangle, period, last, day, seen), np.random.default_rng(0)
    own = reported_shares(ladder) if alone else reported_shares(ladder, pool.shares, _POOLED_CASES)
    size, learned = ladder.scale.ages, pool.learned
    logits = learned * _logit(own.reported) + (1 - learned) * _logit(pool.vague) + pool.weekday
    bias, variance = _errors(ladder, expit(logits))
    ages, counts = ladder.ages[-size:], ladder.cumulative[-size:, -1]
    at = np.clip(ages, 0, size - 1)
    blocks = at // ladder.scale.block
    logits = np.where(ages < 0, -_MAX_LOGIT, logits[at] - bias[blocks])
    errors = np.sqrt(variance[blocks] + own.variance[at])
    begun = np.flatnonzero(ladder.cumulative[:, -1])
    window = min(_WINDOW[period.unit], len(ladder.ends) - begun[0] + 1) if len(begun) else 0
    older, recent = slice(0, size - window), slice(size - window, size)
    means = np.zeros((DRAWS, size))
    scatter = np.minimum(errors[older], _MAX_LINEARISED_ERROR) * random.standard_normal((DRAWS, 1))
    means[:, older] = counts[older] * np.exp(scatter - logits[older])
    if window:
        means[:, recent] = _posterior_means(counts[recent], logits[recent], errors[recent], period, random)
    means = _with_surprises(means, ages, period, learned)
    to_come = random.poisson(np.minimum(means, 1e12)) - _corrections(ladder, random)
    if triangle.from_reloads:
        to_come = _within(np.maximum(to_come, 0), most_shown(ladder))
    return Nowcast(ladder.ends[-size:], expit(logits), to_come)


def _within(to_come: Floats, most: Floats) -> Floats:
    """Draws scaled down to a median of at most `most`. They keep a range, which ends at about twice that."""
    scaled = np.rint(to_come * np.minimum(most / np.maximum(np.median(to_come, axis=0), 1), 1))
    return np.minimum(scaled, np.floor(2 * most + 3 * np.sqrt(most)))


def _with_surprises(means: Floats, ages: NDArray[np.int64], period: Period, learned: float) -> Floats:
    """Draws of what is to come, widened about their median for what a record of delays cannot show.

    The delays may lengthen at any time. And in an outbreak's first days, a whole cluster may not have been found yet:
    three draws in ten hold one, which halves with each week of age.
    """
    scores = np.random.default_rng(1).standard_normal((len(means), 1))
    weeks = period.days / 7
    cluster = _UNFOUND * max(1 - learned / _MATURE, 0) * min(weeks, 1) * 0.5 ** (np.maximum(ages, 0) * weeks)
    return means * np.exp(_SHIFTING * scores) + cluster * np.maximum(scores - 0.5, 0)


def _logit(shares: Floats) -> Floats:
    return np.clip(logit(shares), -_MAX_LOGIT, _MAX_LOGIT)


def _weekday_shift(ladder: Ladder) -> Floats:
    """By age, how the logit share on the present weekday differs from that on any, shrunk while weeks are few."""
    usual = reported_shares(ladder, patience=_WEEKDAY_MEMORY).reported
    own = reported_shares(ladder, usual, ladder.scale.cap / 2, 7, _WEEKDAY_MEMORY).reported
    weeks = min(ladder.seen.sum() / 7, 20)
    shift = np.clip(_logit(own) - _logit(usual), -3, 3) * weeks**2 / (weeks**2 + _WEEKDAY_HALF_TRUST**2)
    return shift * 0.5 ** (np.arange(len(shift)) / 7)


def _errors(ladder: Ladder, shares: Floats) -> tuple[Floats, Floats]:
    """For each block of ages, the centre and the variance beyond chance of the error in the log odds of being late.

    At each earlier snapshot, the counts since reported are set against those in by then. Errors are taken as
    Student's t, so that one backlog neither shifts nor widens all nowcasts. The estimates are posterior means on a
    grid, with recent snapshots weighing most, and each block's variance leans on that of the others.
    """
    block, size, now = ladder.scale.block, ladder.scale.ages, np.flatnonzero(ladder.seen)[-1]
    snapshots = np.flatnonzero(ladder.seen[:now])
    same = snapshots[(now - snapshots) % block == 0]
    snapshots = (same if len(same) else snapshots)[-_REPLAYED:]
    ages = np.arange(size)
    rows = snapshots[:, None] - ages
    final = np.where(rows >= 0, ladder.cumulative[rows, -1], 0.0)
    then = np.where(rows >= 0, ladder.cumulative[rows, ages], 0.0)
    due = final * np.minimum(shares / shares[np.minimum(now - rows, size - 1)], 1)
    final, then, due = (
        part.reshape(len(rows), size // block, block).sum(axis=2) for part in (final, then, due)
    )
    residuals = np.log((final - then + 0.5) / (final - due + 0.5) * (due + 0.5) / (then + 0.5))
    chance = 1 / (due + 0.25) + 1 / (final - due + 0.25)
    weights = np.sqrt(recency(ladder, snapshots))[:, None] * (np.minimum(due, final - due) > 0.5)
    grid, centre = np.geomspace(0.08, 2.0, 20)[:, None] ** 2, np.zeros(size // block)
    total = grid[..., None] + chance
    prior = -0.5 * _PRIOR_SNAPSHOTS * (np.log(grid) + _PRIOR_ERROR**2 / grid)
    for _ in range(3):
        squares = (residuals - centre) ** 2
        each = -0.5 * (weights * (np.log(total) + 5 * np.log1p(squares / total / 4))).sum(axis=1)
        scores = each + 0.2 * each.mean(axis=1, keepdims=True) + prior
        chances = np.exp(scores - scores.max(axis=0))
        variance = np.exp(np.log(grid[:, 0]) @ chances / chances.sum(axis=0))
        pull = weights * 5 / (4 * (variance + chance) + squares)
        # Only downwards: the ladder gives a mean, which backlogs lift above the usual.
        centre = np.minimum((pull * residuals).sum(axis=0) / (pull.sum(axis=0) + _CENTRING / variance), 0)
    return centre, _INFLATION * variance + 1 / (1 + len(same)) ** 2


@lru_cache(maxsize=8)
def _trend_kernels(size: int, period: Period) -> Floats:
    """Covariances of the log rate, shape (grid, size, size): a random walk whose steps persist, and scatter."""
    weeks = min(period.days / 7, 2.0)
    apart = np.abs(np.subtract.outer(np.arange(size), np.arange(size)))
    steps = 0.3 * weeks * (apart == 0) + 0.7 * weeks**2 * np.exp(-apart * weeks / 2.0)
    walk = steps.cumsum(axis=0).cumsum(axis=1)
    weekday = 1.0 * (apart % 7 == 0) if period.unit == "day" else 0.0
    return np.array(
        [
            9.0 + rough**2 * walk + own**2 * ((apart == 0) + 2 * weekday)
            for rough in _ROUGHNESS
            for own in _SCATTER
        ]
    )


def _posterior_means(
    counts: Floats, logits: Floats, errors: Floats, period: Period, random: np.random.Generator
) -> Floats:
    """Draws of the mean of what is to come, shape (draws, periods).

    The error at one of the latest periods takes each value of `_NODES` in turn. What that leaves of the others is
    small, and is linearised: an error e in the log odds of being late lowers the log mean of the reports by
    (1 - share) * e, and raises that of the rest by share * e.
    """
    size, trends = len(counts), _trend_kernels(len(counts), period)
    days = np.abs(np.subtract.outer(np.arange(size), np.arange(size))) * min(period.days, 7)
    alike = 0.9 * np.exp(-days / _ERROR_DAYS) + 0.1 * (days == 0)
    leading = alike[max(size - 4, 0) if period.unit == "day" else -1]
    capped = np.minimum(errors, _MAX_LINEARISED_ERROR)
    error = np.outer(capped, capped) * (alike - np.outer(leading, leading))
    shifts = np.clip(_NODES[:, None] * errors * leading, -_MAX_ERROR, _MAX_ERROR)
    shares = np.tile(expit(logits - shifts), (len(trends), 1))
    trends, lacking = np.repeat(trends, len(_NODES), axis=0), 1 - shares
    kernels = trends + error * lacking[:, :, None] * lacking[:, None, :]
    level = np.log((counts.sum() + 0.5) / (expit(logits).sum() + 0.5))
    weights, system, evidence = _laplace(counts, level + np.log(shares), kernels)
    chances = np.exp(evidence - evidence.max()) * np.resize(_NODE_CHANCES, len(trends))
    draws = []
    for at, number in enumerate(random.multinomial(DRAWS, chances / chances.sum())):
        if number:
            cross = trends[at] - error * np.outer(shares[at], lacking[at])
            prior = trends[at] + error * np.outer(shares[at], shares[at])
            root = np.linalg.cholesky(
                prior - cross @ np.linalg.solve(system[at], cross.T) + 1e-6 * np.eye(size)
            )
            logs = level + cross @ weights[at] + random.standard_normal((number, size)) @ root.T
            between = np.exp(
                random.uniform(-0.3, 0.3, (number, 1)) * capped * leading * shares[at]
            )  # the nodes
            draws.append(lacking[at] * between * np.exp(np.minimum(logs, 27)))
    return random.permutation(np.vstack(draws))


def _laplace(counts: Floats, offset: Floats, kernels: Floats) -> tuple[Floats, Floats, Floats]:
    """For Poisson counts with log mean `offset` + f and each of some priors f ~ N(0, K), by Newton's method:
    K^-1 f at the mode, K + W^-1, and the log marginal likelihood."""
    identity = np.eye(len(counts))
    latent = np.minimum(np.log(counts + 0.5) - offset, np.where(counts > 0, np.inf, 0))
    for _ in range(20):
        means = np.exp(offset + latent)
        system = kernels + identity / means[:, None, :]
        weights = np.linalg.solve(system, (latent + counts / means - 1)[..., None])[..., 0]
        step = (kernels @ weights[..., None])[..., 0] - latent
        latent += np.minimum(step, 2.0)
        if np.abs(step).max() < 0.02:
            break
    fit = (counts * (offset + latent) - np.exp(offset + latent) - 0.5 * weights * latent).sum(axis=1)
    volume = np.linalg.slogdet(system)[1] + np.log(means).sum(axis=1)
    return weights.astype(float), system, fit - 0.5 * volume


def _corrections(ladder: Ladder, random: np.random.Generator) -> Floats:
    """Draws of what will be taken off each period: the share that was taken off an earlier one after the same age."""
    size = ladder.scale.ages
    if not ladder.removed.any():
        return np.zeros((DRAWS, size))
    now = np.flatnonzero(ladder.seen)[-1]
    snapshots = np.flatnonzero(ladder.seen[:now])[-_REPLAYED:]
    if not len(snapshots):
        return np.zeros((DRAWS, size))
    ages = np.clip(ladder.ages[-size:], 0, size - 1)
    rows = snapshots[:, None] - ages
    lost = np.where(rows >= 0, ladder.removed[rows, -1] - ladder.removed[rows, ages], 0.0)
    shares = lost / np.maximum(ladder.cumulative[rows, -1] - ladder.removed[rows, ages], 1)
    standing = (ladder.cumulative - ladder.removed)[-size:, -1]
    return np.rint(standing * np.minimum(shares, 1)[random.integers(len(snapshots), size=DRAWS)])
