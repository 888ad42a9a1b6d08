"""The steps of `integrate` for a lone member, in plain numbers, which are far quicker than arrays of one.

A state has four variables. A smaller system leaves the last ones at zero.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from core.models.integrate import ALL, DENSE, ERROR, MOST_STEPS, NODES, STAGES, Solution, tolerance_in_force

State = tuple[float, float, float, float]
PlainSlope = Callable[
    [float, float, float, float, float], State
]  # from a time and a state to the derivatives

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
    first, steps = slope(t, *y), list[float]()  # for each step its start, width, state and seven slopes
    for _ in range(MOST_STEPS):
        for kink in breaks:
            if kink > t + 1e-9:
                h = min(h, kink - t)
        try:
            trial, between, last, error = _step(slope, t, y, first, h, floor)
        except OverflowError:  # the step was too long
            error = math.inf
        if error <= tolerance:
            steps += (t, h) + y + first + between + last
            t, y, first = t + h, trial, last
            if t >= end or (enough and enough(t, y)):
                break
        h *= min(max(0.85 * max(error / tolerance, 1e-9) ** -0.2, 0.2), 5.0)
    table = np.fromiter(steps or (t, 1.0, *y, *[0.0] * 28), float).reshape(-1, 34)
    starts, widths, rows = table[:, 0], table[:, 1], table[:, 2:].reshape(-1, 8, 4)[..., kept].T
    polynomials = np.concatenate([rows[None, :, 0], (DENSE @ rows[:, 1:]).swapaxes(0, 1) * widths])
    return Solution(starts[None], widths[None], polynomials, np.array([[min(t - 1e-9, end)]]))


def _step(
    slope: PlainSlope, t: float, y: State, a: State, h: float, floor: float
) -> tuple[State, tuple[float, ...], State, float]:
    """The next state, the slopes b to f of the middle stages, the last slope g, and the error.

    Loops over the stages and the variables would take most of the time, so both are written out.
    """
    (y0, y1, y2, y3), (a0, a1, a2, a3) = y, a
    (p,) = _STAGES[0]
    b0, b1, b2, b3 = slope(
        t + _NODES[1] * h, y0 + h * p * a0, y1 + h * p * a1, y2 + h * p * a2, y3 + h * p * a3
    )
    p, q = _STAGES[1]
    c0, c1, c2, c3 = slope(
        t + _NODES[2] * h,
        y0 + h * (p * a0 + q * b0),
        y1 + h * (p * a1 + q * b1),
        y2 + h * (p * a2 + q * b2),
        y3 + h * (p * a3 + q * b3),
    )
    p, q, r = _STAGES[2]
    d0, d1, d2, d3 = slope(
        t + _NODES[3] * h,
        y0 + h * (p * a0 + q * b0 + r * c0),
        y1 + h * (p * a1 + q * b1 + r * c1),
        y2 + h * (p * a2 + q * b2 + r * c2),
        y3 + h * (p * a3 + q * b3 + r * c3),
    )
    p, q, r, s = _STAGES[3]
    e0, e1, e2, e3 = slope(
        t + _NODES[4] * h,
        y0 + h * (p * a0 + q * b0 + r * c0 + s * d0),
        y1 + h * (p * a1 + q * b1 + r * c1 + s * d1),
        y2 + h * (p * a2 + q * b2 + r * c2 + s * d2),
        y3 + h * (p * a3 + q * b3 + r * c3 + s * d3),
    )
    p, q, r, s, u = _STAGES[4]
    f0, f1, f2, f3 = slope(
        t + h,
        y0 + h * (p * a0 + q * b0 + r * c0 + s * d0 + u * e0),
        y1 + h * (p * a1 + q * b1 + r * c1 + s * d1 + u * e1),
        y2 + h * (p * a2 + q * b2 + r * c2 + s * d2 + u * e2),
        y3 + h * (p * a3 + q * b3 + r * c3 + s * d3 + u * e3),
    )
    p, _, r, s, u, v = _STAGES[5]
    y0 += h * (p * a0 + r * c0 + s * d0 + u * e0 + v * f0)
    y1 += h * (p * a1 + r * c1 + s * d1 + u * e1 + v * f1)
    y2 += h * (p * a2 + r * c2 + s * d2 + u * e2 + v * f2)
    y3 += h * (p * a3 + r * c3 + s * d3 + u * e3 + v * f3)
    g0, g1, g2, g3 = last = slope(t + h, y0, y1, y2, y3)
    p, _, r, s, u, v, w = _ERROR
    off0 = abs(p * a0 + r * c0 + s * d0 + u * e0 + v * f0 + w * g0)
    off1 = abs(p * a1 + r * c1 + s * d1 + u * e1 + v * f1 + w * g1)
    off2 = abs(p * a2 + r * c2 + s * d2 + u * e2 + v * f2 + w * g2)
    off3 = abs(p * a3 + r * c3 + s * d3 + u * e3 + v * f3 + w * g3)
    if floor < 1:
        off0 /= size if (size := abs(y0)) > floor else floor
        off1 /= size if (size := abs(y1)) > floor else floor
        off2 /= size if (size := abs(y2)) > floor else floor
        off3 /= size if (size := abs(y3)) > floor else floor
    error = math.inf if math.isnan(off0 + off1 + off2 + off3) else h * max(off0, off1, off2, off3)
    between = b0, b1, b2, b3, c0, c1, c2, c3, d0, d1, d2, d3, e0, e1, e2, e3, f0, f1, f2, f3
    return (y0, y1, y2, y3), between, last, error
