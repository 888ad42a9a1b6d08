"""The peers' side of the fitting benchmarks. It runs in the peers' own environment, and imports nothing of ours.

It reads one task as JSON on standard input, and prints its seconds and losses.
"""

import json
import sys
import time
import warnings
from typing import Any

import lmfit
import numpy as np
from scipy.integrate import odeint
from scipy.optimize import differential_evolution, least_squares

BOUNDS = [(1e-7, 1e-4), (1e-4, 0.2), (1e-4, 0.2), (1e3, 2e5)]  # r, a, d and S0
STARTS = [(1e-5, 0.02, 0.02, 3e4), (3e-6, 0.05, 0.01, 1e5), (2e-5, 0.01, 0.03, 1.5e4)]
NAMES = ("r", "a", "d", "pool")


def curves(p: Any, start: Any, days: int) -> Any:
    r, a, d, pool = p

    def slope(y: Any, _: float) -> tuple[float, ...]:
        infected = r * y[0] * y[1]
        return -infected, infected - (a + d) * y[1], a * y[1], d * y[1]

    return odeint(slope, [pool, *start], np.arange(days)).T[1:]


def misses(p: Any, data: Any) -> Any:
    return (curves(p, data[:, 0], data.shape[1]) - data).ravel()


def lm(residual: Any, start: Any) -> Any:
    parameters = lmfit.Parameters()
    for name, value in zip((*NAMES, "ill"), start, strict=False):
        parameters.add(f"log_{name}", np.log(value), min=np.log(value) - 12, max=np.log(value) + 12)
    return lmfit.minimize(lambda p: residual(np.exp([v.value for v in p.values()])), parameters)


def evolution(data: Any) -> list[float]:
    return [
        differential_evolution(lambda p: (misses(p, data) ** 2).sum(), BOUNDS, seed=run).fun
        for run in range(30)
    ]


def three_starts(data: Any) -> list[float]:
    return [min(2 * least_squares(lambda x: misses(np.exp(x), data), np.log(start)).cost for start in STARTS)]


def cutoffs(data: Any, days: list[int]) -> list[float]:
    return [lm(lambda p, n=day + 1: misses(p, data[:, :n]), STARTS[0]).chisqr for day in days]


def with_intervals(data: Any, sizes: list[float]) -> list[float]:
    """A negative-binomial fit of new counts, and 200 refits of simulated series. The dispersions are given."""
    size, rng = np.array(sizes)[:, None], np.random.default_rng(0)

    def mean(p: Any) -> Any:
        ill, recovered, dead = curves(p[:4], [p[4], *data[1:, 0]], data.shape[1])
        return np.maximum(np.diff([ill + recovered + dead, recovered, dead]), 0) + 0.01

    def deviance(p: Any, y: Any) -> Any:
        m = mean(p)
        squared = y * np.log(np.maximum(y, 1e-300) / m) - (y + size) * np.log((y + size) / (m + size))
        return (np.sign(y - m) * np.sqrt(2 * np.maximum(squared, 0))).ravel()

    reported = np.maximum(np.diff([data.sum(axis=0), data[1], data[2]]), 0)
    best = np.exp(
        [v.value for v in lm(lambda p: deviance(p, reported), (*STARTS[0], data[0, 0])).params.values()]
    )
    for _ in range(200):
        simulated = rng.poisson(rng.gamma(size, mean(best) / size))
        lm(lambda p, y=simulated: deviance(p, y), best)
    return []


def covsirphy_fit(data: Any) -> list[float]:
    ill, recovered, dead = data.astype(int)
    columns = {
        "Susceptible": 60_360_000 - ill - recovered - dead,
        "Infected": ill,
        "Fatal": dead,
        "Recovered": recovered,
    }
    table = pd.DataFrame({"Date": pd.date_range("2020-02-24", periods=len(ill)), **columns})
    covsirphy.SIRDModel.from_data_with_optimization(table, tau=1440)
    return []


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    task = json.load(sys.stdin)
    work = globals()[task.pop("work")]
    if work is covsirphy_fit:  # imported before the clock starts
        import covsirphy
        import pandas as pd
    seconds = []
    for _ in range(task.pop("repeats", 1)):
        began = time.process_time()
        losses = work(**task | {"data": np.array(task["data"])})
        seconds.append(time.process_time() - began)
    print(json.dumps({"seconds": np.mean(seconds), "losses": losses}))
