"""The steps of `integrate` for a lone member, in plain numbers, which are far quicker than arrays of one."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from core.models.integrate import ALL, DENSE, ERROR, MOST_STEPS, NODES, STAGES, Solution, tolerance_in_force

State = Sequence[float]
PlainSlope = Callable[[float, State], State]  # from a time and a state to the derivatives

_NODES, _STAGES, _ERROR = NODES[:, 0].tolist(), [row.tolist() for row in STAGES], ERROR.tolist()


@np.errstate(all="ignore")
def integrate_one(
    slope: PlainSlope,
    state: State,
    start: float,
    end: float,
    breaks: Sequence[float],
    first_step: float,
    kept: slice = ALL,
    floor: float = 1.0,
    enough: Callable[[float, State], bool] | None = None,
) -> Solution:
    """`enough` is asked after each step, and may stop the solution short of `end`."""
    tolerance, y, t, h, end = tolerance_in_force(), state, start, first_step, max(end, start) + 1e-6
    first, steps = slope(t, y), []
    for _ in range(MOST_STEPS):
        for kink in breaks:
            if kink > t + 1e-9:
                h = min(h, kink - t)
        try:
            trial, slopes, error = _step(slope, t, y, first, h, floor)
        except OverflowError:  # the step was too long
            error = math.inf
        if error <= tolerance:
            steps.append((t, h, y, slopes))
            t, y, first = t + h, trial, slopes[6]
            if t >= end or (enough and enough(t, y)):
                break
        h *= min(max(0.85 * max(error / tolerance, 1e-9) ** -0.2, 0.2), 5.0)
    starts, widths, states, stages = map(
        np.array, zip(*steps or [(t, 1.0, y, [[0.0] * len(y)] * 7)], strict=True)
    )
    polynomials = np.concatenate([states.T[None], (DENSE @ stages).transpose(1, 2, 0) * widths])
    return Solution(starts[None], widths[None], polynomials[:, kept], np.array([[min(t - 1e-9, end)]]))


def _step(
    slope: PlainSlope, t: float, y: State, a: State, h: float, floor: float
) -> tuple[State, Sequence[State], float]:
    """The next state, the slopes a to g of the stages, and the error. Written out, it takes half the time of a loop."""
    each = range(len(y))
    (p,) = _STAGES[0]
    b = slope(t + _NODES[1] * h, [y[i] + h * p * a[i] for i in each])
    p, q = _STAGES[1]
    c = slope(t + _NODES[2] * h, [y[i] + h * (p * a[i] + q * b[i]) for i in each])
    p, q, r = _STAGES[2]
    d = slope(t + _NODES[3] * h, [y[i] + h * (p * a[i] + q * b[i] + r * c[i]) for i in each])
    p, q, r, s = _STAGES[3]
    e = slope(t + _NODES[4] * h, [y[i] + h * (p * a[i] + q * b[i] + r * c[i] + s * d[i]) for i in each])
    p, q, r, s, u = _STAGES[4]
    f = slope(t + h, [y[i] + h * (p * a[i] + q * b[i] + r * c[i] + s * d[i] + u * e[i]) for i in each])
    p, _, r, s, u, v = _STAGES[5]
    trial = [y[i] + h * (p * a[i] + r * c[i] + s * d[i] + u * e[i] + v * f[i]) for i in each]
    g = slope(t + h, trial)
    p, _, r, s, u, v, w = _ERROR
    errors = [abs(p * a[i] + r * c[i] + s * d[i] + u * e[i] + v * f[i] + w * g[i]) for i in each]
    if floor < 1:
        errors = [errors[i] / max(abs(trial[i]), floor) for i in each]
    return trial, (a, b, c, d, e, f, g), math.inf if math.isnan(sum(errors)) else h * max(errors)
