"""Makes the paths of a place's parts add up to its own, path by path and period by period.

On the way up, a whole's quantiles move towards those of the sum of its parts. On the way down, each part's paths are
paired with the whole's, as closely as their past errors went together. What their sum then lacks or has too much is
shared out in logs, so that the least certain parts move most. Arrays of parts are (parts, periods, paths).
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from core.analysis.forecast.learned.paths import even_scores, normal_scores, random_for
from core.analysis.forecast.limits import within_limits
from core.analysis.forecast.outlook import Outlook
from core.data.series import Floats

# The parts' medians over the median of their sum, at which that sum gets no weight, and all of it.
_SOLID = (0.5, 0.9)
_SAME = 0.03  # the share by which reports of the parts may miss the whole's, and still make it up
_LEAST_SHARE = 0.8  # a smaller one would not stay the same
_COMPARED = 13  # periods
_PRIOR_ERRORS = 25.0  # what the correlation that the ranges imply is worth, against past errors
_USUAL_CORRELATION, _MOST_CORRELATION = 0.6, 0.98
_STEPS = 3


def lines_up(part: Outlook, whole: Outlook) -> bool:
    """Whether two outlooks count the same thing over the same periods, and the whole's last reports hold the part's."""
    own, other = ((one.span, one.series.kind, one.series.measure) for one in (part, whole))
    if own != other or part.series.rate or abs(int((part.ends[0] - whole.ends[0]).astype(int))) > 3:
        return False
    recent = min(len(part.course), len(whole.course), 2)
    return not (part.course[-recent:] > 1.25 * whole.course[-recent:] + 5).any()


def informed(whole: Outlook, parts: Sequence[Outlook], first: int = 0) -> Outlook:
    """The whole, from the period `first` on, with what the outlooks of all its parts say."""
    if not parts or (share := _share(whole, parts)) is None:
        return whole
    assert whole.observed
    own, count = whole.paths[:, first:].T.copy(), len(whole.paths)
    ordered, together = np.sort([part.paths[:, first:].T for part in parts]), np.zeros(own.shape)
    shared = even_scores(count)
    for part, ranked, tied in zip(
        parts, ordered, _correlations(whole, parts, ordered, share, first), strict=True
    ):
        scores = tied * shared + np.sqrt(1 - tied**2) * random_for(part.series.region).permutation(shared)
        together += np.take_along_axis(ranked, (ndtr(scores) * (count - 1e-6)).astype(int), axis=1)
    together.sort()
    # Late in an outbreak, the sum of many quiet places is made of their wildest paths, and deserves little trust.
    solid = (ordered[..., count // 2].sum(axis=0) + 1) / (together[:, count // 2] + 1)
    weight = np.interp(solid, _SOLID, (0, 1))[:, None]
    logs = weight * np.log1p(together / share) + (1 - weight) * np.log1p(np.sort(own))
    np.put_along_axis(own, own.argsort(axis=1, kind="stable"), np.expm1(logs), axis=1)
    return _from(
        whole, first, np.rint(within_limits(whole.observed, _from(whole, first, own).paths))[:, first:].T
    )


def reconciled(whole: Outlook, parts: Sequence[Outlook], complete: bool, first: int = 0) -> list[Outlook]:
    """The parts, from the period `first` on. Unless they are `complete`, they are only kept within the whole."""
    if not parts:
        return []
    total, share = whole.paths[:, first:].T, _share(whole, parts) if complete else None
    # All near paths are drawn from the same normal deviates, which would tie all places together.
    own = np.array(
        [
            part.paths[:, first:].T if first else random_for(part.series.region).permutation(part.paths).T
            for part in parts
        ]
    )
    ordered, scores = np.sort(own), normal_scores(total.T).T
    for values, ranked, tied in zip(
        own, ordered, _correlations(whole, parts, ordered, share, first), strict=True
    ):
        paired = tied * scores + np.sqrt(1 - tied**2) * normal_scores(values.T).T
        np.put_along_axis(values, paired.argsort(axis=1), ranked, axis=1)
    if share:
        wanted, spreads = np.rint(share * total), _spread(np.log1p(ordered))
        # The first pass only orders each part's own values, so that the second has little to change.
        np.put_along_axis(own, _moved(own, wanted, spreads).argsort(axis=2), ordered, axis=2)
        own = _whole_counts(np.maximum(_moved(own, wanted, spreads), 1) - 1, wanted, ordered[..., -1:])
    return [_from(part, first, np.minimum(values, total)) for part, values in zip(parts, own, strict=True)]


def _from(outlook: Outlook, first: int, values: Floats) -> Outlook:
    paths = np.hstack([outlook.paths[:, :first], values.T])
    paths.flags.writeable = False
    return replace(outlook, paths=paths)


def _spread(ordered: Floats) -> Floats:
    """Of the middle two thirds of sorted paths."""
    sixth = ordered.shape[-1] // 6
    return ordered[..., -1 - sixth] - ordered[..., sixth]


def _share(whole: Outlook, parts: Sequence[Outlook]) -> float | None:
    """The share of the whole's last reports that the parts hold. None if they overlap, or leave much out."""
    recent = np.array(
        [np.append(np.full(_COMPARED, np.nan), one.course)[-_COMPARED:] for one in (whole, *parts)]
    )
    if (known := np.isfinite(recent).all(axis=0)).any():
        own, together = recent[0, known].sum(), recent[1:, known].sum()
    else:
        own, together = whole.latest, sum(part.latest for part in parts)
    if abs(together - own) <= _SAME * own + 1:
        return 1.0
    return float(together / own) if _LEAST_SHARE * own <= together < own else None


def _correlations(
    whole: Outlook, parts: Sequence[Outlook], ordered: Floats, share: float | None, first: int
) -> Floats:
    """Of each part's errors with its whole's, (parts, periods, 1).

    They start from the one correlation that would give the whole its own spread, and follow the past errors.
    """
    implied = np.full(ordered.shape[1], _USUAL_CORRELATION)
    if share:
        spread = share * _spread(np.sort(whole.paths[:, first:].T))
        implied = np.clip(spread / (_spread(ordered).sum(axis=0) + 1e-9), 0.2, 0.95)
    found = []
    for part in parts:
        assert part.said and whole.said
        _, own, theirs = np.intersect1d(part.said.back, whole.said.back, return_indices=True)
        pairs = np.clip([part.said.errors[own].ravel(), whole.said.errors[theirs].ravel()], -3, 3)
        one, other = pairs[:, np.isfinite(pairs).all(axis=0)]
        seen = one @ other / (np.sqrt(one @ one * (other @ other)) + 1e-9)
        found.append((len(one) * seen + _PRIOR_ERRORS * implied) / (len(one) + _PRIOR_ERRORS))
    return np.clip(found, 0, _MOST_CORRELATION)[..., None]


def _moved(values: Floats, total: Floats, spreads: Floats) -> np.ndarray:
    """Each count plus 1, with its log shifted by its spread times what makes the counts add up to `total`."""
    raised, slopes = (values + 1).astype(np.float32), (spreads + 0.02).astype(np.float32)[..., None]
    shift = np.zeros(total.shape, np.float32)
    for _ in range(_STEPS):  # Newton's method, on the log of the sum
        moved = np.maximum(raised * np.exp(shift * slopes), 1)
        together, slope = moved.sum(axis=0) - len(values) + 1, (moved * slopes * (moved > 1)).sum(axis=0)
        shift += np.clip(np.log((total + 1) / together) * together / (slope + 0.3), -2, 2)
    return raised * np.exp(shift * slopes)


def _whole_counts(values: Floats, total: Floats, most: Floats) -> Floats:
    """They add up to `total` exactly, unless every part would then pass its `most`."""
    values = np.minimum(values, most, dtype=float)
    room = most - values
    values += room * np.minimum(np.maximum(total - values.sum(axis=0), 0) / (room.sum(axis=0) + 1e-9), 1)
    values *= np.minimum(total / (values.sum(axis=0) + 1e-9), 1)
    return np.diff(np.rint(values.cumsum(axis=0)), axis=0, prepend=0.0)
