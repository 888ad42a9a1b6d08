"""Fits the ensemble's weights and spread, and writes resources/forecast.json.

    python -m benchmarks.forecast.tune [KIND...]

It sees no country of the test bed and none of its dates. Run it after changing a member or a sign.
"""

import json
import sys
from dataclasses import asdict
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from benchmarks.forecast.examples import Example, examples
from benchmarks.forecast.places import read
from core.analysis.forecast.members import blend
from core.analysis.forecast.members.run import MemberRun
from core.analysis.forecast.members.signals import OFFSET
from core.data.series import Floats

TARGET = Path(__file__).resolve().parents[2] / "resources" / "forecast.json"
KINDS = {  # the measures that each set of constants is fitted on, with weights, and whether they follow cases
    "counts": ({"cases": 1.0, "deaths": 0.25}, False),
    "counts-after-cases": ({"deaths": 1.0}, True),
    "levels": ({"icu": 1.0, "active": 0.4}, False),
    "levels-after-cases": ({"icu": 1.0, "active": 0.4}, True),
}
PICKED = [1, 4, 7, 11, 15, 18, 21]  # seven quantiles stand in for the 23, with these weights
STANDS_FOR = np.array([2.5, 3, 3.5, 5, 3.5, 3, 2.5]) / 23
IN_LOGS = 0.2  # the part of the loss that is scored in logs, so that quiet weeks count too
# The shares aimed at below and above the 95% range. The rest of the loss narrows the range, above most of all
# and most of all for cases, so these leave about 2% on each side: under 2.5%, since new data is always harder.
MISSES = {"counts": (0.014, 0.008)}
USUAL_MISSES = (0.022, 0.015)
OUTER = 2.0  # how hard the loss pulls towards that


def tune(cases: list[Example], misses: tuple[float, float]) -> blend.Constants:
    def stack(part):
        return np.concatenate([part(one.made)[one.rows] for one in cases])

    members, features = stack(lambda m: m.members), stack(lambda m: blend.weight_features(m.signals, m.cases))
    demerits = stack(lambda m: blend.demerits(m.signals, m.members))
    truth = np.concatenate([one.truth for one in cases])[..., None] + OFFSET
    group = np.unique(np.concatenate([[one.group] * len(one.truth) for one in cases]), return_inverse=True)[1]
    weight = np.concatenate([[one.weight] * len(one.truth) for one in cases])
    importance = np.bincount(group, weight) / np.bincount(group)
    importance /= importance.sum()
    normal, shares, logs = blend.NORMAL[PICKED], blend.QUANTILES[PICKED], np.log(truth)
    shape = (features.shape[2], members.shape[2])
    size = shape[0] * shape[1]

    def unpack(flat: Floats) -> blend.Constants:
        below, above, *tails = flat[size + 1 :].reshape(4, -1)
        return blend.Constants(flat[:size].reshape(shape), flat[size], below, above, np.array(tails))

    def centre_of(made: MemberRun, fixed: blend.Constants | None) -> Floats:
        own = (blend.weight_features(made.signals, made.cases), blend.demerits(made.signals, made.members))
        weights = blend.weights(*own, fixed) if fixed else 1 / shape[1]
        return (weights * made.members).sum(axis=2)

    def loss(flat: Floats, spread: Floats, most: Floats) -> tuple[float, Floats]:
        """The mean log score by group, as the test bed counts it, plus a pull on the outer quantiles."""
        fixed = unpack(flat)
        weights = blend.weights(features, demerits, fixed)
        centre = (weights * members).sum(axis=2, keepdims=True)
        offsets = blend.offsets(spread, most, fixed, normal)
        guess = centre + offsets
        counts, under = np.exp(guess), logs < guess
        slope = 2 * STANDS_FOR * (shares - under)
        plain, logged = (
            np.bincount(group, (slope * miss).sum(axis=(1, 2))) for miss in (truth - counts, logs - guess)
        )
        value = importance @ ((1 - IN_LOGS) * np.log(plain) + IN_LOGS * np.log(logged))
        per = [(importance / total)[group, None, None] for total in (plain, logged)]
        pull = -slope * ((1 - IN_LOGS) * counts * per[0] + IN_LOGS * per[1])
        outer = (
            (np.array([misses[0], 1 - misses[1]]) - under[..., [0, -1]])
            * (weight / weight.sum())[:, None, None]
            * OUTER
        )
        value += (outer * (logs - guess[..., [0, -1]])).sum() + 2e-4 * (flat[:size] ** 2).sum()
        pull[..., [0, -1]] -= outer

        moved = pull.sum(axis=2, keepdims=True) * weights * (members - centre)
        slopes = [
            np.einsum("ows,owm->sm", features, moved).ravel() + 4e-4 * flat[:size],
            [-(moved * demerits).sum()],
        ]
        stretched, sides = pull * offsets * (offsets < most), (normal < 0, normal > 0)
        for side, scale in zip(sides, (fixed.below, fixed.above), strict=True):
            slopes.append(np.tensordot((stretched @ side) * (spread @ scale < blend.WIDEST), spread, 2))
        for side, tail in zip(sides, fixed.tails, strict=True):
            heavy = blend.heaviness(spread, tail)
            slopes.append(
                np.tensordot(
                    stretched @ (side * normal**2) * heavy * (1 - heavy / blend.heaviest(spread)), spread, 2
                )
            )
        slope_of_all = np.concatenate(slopes)
        rest = flat[size + 1 :] * np.tile(
            np.arange(spread.shape[2]) > 1, 4
        )  # all but the plain size is shrunk
        slope_of_all[size + 1 :] += 6e-4 * rest
        return value + 3e-4 * (rest**2).sum(), slope_of_all

    flat = None
    for _ in range(3):  # past errors depend on the weights, so the two are settled in turn
        fixed = None if flat is None else unpack(flat)
        spread = stack(
            lambda m, fixed=fixed: blend.spread_features(m.signals, m.members, centre_of(m, fixed))
        )
        most = stack(lambda m, fixed=fixed: blend.ceiling(m.signals, centre_of(m, fixed), normal))
        count = spread.shape[2]
        if flat is None:
            flat = np.concatenate([np.zeros(size + 1), np.tile(-1.3 * (np.arange(count) == 0), 4)])
        # Larger errors in the past must always widen the range, however well other features explain them here.
        own_errors = [(0.2, None) if index in (2, 3) else (None, None) for index in range(count)]
        limits = (
            [(None, None)] * size
            + [(0.5, None)]
            + own_errors * 2
            + [(low and -0.3, None) for low, _ in own_errors] * 2
        )
        found = minimize(
            loss, flat, (spread, most), "L-BFGS-B", jac=True, bounds=limits, options={"maxiter": 50}
        )
        flat = found.x
    print(f"  {len(truth):,} as-of dates in {len(importance)} groups, loss {found.fun:.4f}")
    return unpack(flat)


def main() -> None:
    jhu, stored = read("jhu-final"), json.loads(TARGET.read_text()) if TARGET.exists() else {}
    for kind, (measures, led) in KINDS.items():  # counts come first, since the others follow their forecast
        if sys.argv[1:] and kind not in sys.argv[1:]:
            continue
        print(kind, flush=True)
        fixed = asdict(tune(list(examples(jhu, measures, led)), MISSES.get(kind, USUAL_MISSES)))
        stored[kind] = {name: np.round(values, 3).tolist() for name, values in fixed.items()}
        parts = (
            f'"{name}": {{\n'
            + ",\n".join(f'  "{key}": {json.dumps(value)}' for key, value in values.items())
            + "\n}"
            for name, values in stored.items()
        )
        TARGET.write_text("{\n" + ",\n".join(parts) + "\n}\n")
        blend.constants.cache_clear()


if __name__ == "__main__":
    main()
