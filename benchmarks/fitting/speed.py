"""SIRD fits beside their peers: processor time, and whether the answer is as good."""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.forecast.places import read
from core.analysis.cutoffs import refit
from core.fitting.fit import fit, loss_for
from core.fitting.result import Fit
from core.fitting.search import predictions
from core.fitting.settings import FitSettings

GOES = 5
ROUNDS = 7  # where a ratio is near its target; the median round is reported


def mean_seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    for _ in range(GOES):
        work()
    return (time.process_time() - began) / GOES


def ask_peer(python: Path, task: dict[str, Any]) -> Any:
    command = [python, Path(__file__).with_name("peer_fits.py")]
    reply = subprocess.run(command, input=json.dumps(task), stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(reply.stdout.splitlines()[-1])


def rows(peers: Path) -> Iterator[str]:
    march, final = read("jhu-2020-03-15"), read("jhu-final")

    def sird(
        data: Any = march, start: date = date(2020, 2, 11), method: str = "published", **more: Any
    ) -> Fit:
        return fit(data, "Italy", "cases", FitSettings(model="sird", method=method, start=start, **more))

    def row(
        title: str, ours: Callable[[], object], losses: Any, on: Fit, target: float, rounds: int, **task: Any
    ) -> str:
        task["data"] = [on.seen.tracks[m].y.tolist() for m in ("active", "recovered", "deaths")]
        goes = []
        for _ in range(rounds):  # ours on both sides of the peer, as the machine's speed drifts
            before, peer, after = mean_seconds(ours), ask_peer(peers, task), mean_seconds(ours)
            seconds = (before + after) / 2
            goes.append((peer["seconds"] / seconds, seconds, peer["seconds"]))
        ratio, seconds, theirs = sorted(goes)[rounds // 2]
        line = f"{title}: {seconds:.3f} s against {theirs:.2f} s, {ratio:.1f} times faster (target {target})"
        if rounds > 1:
            line += f"; {min(goes)[0]:.1f} to {max(goes)[0]:.1f} over {rounds} rounds"
        if peer["losses"]:
            line += f"; our loss at most {np.max(np.divide(losses, peer['losses'])) - 1:+.3%}"
        return line

    def losses_of(found: Fit, points: Any, days: Any) -> Any:
        loss = loss_for(found.problem).cut_at(days)
        return loss.cost(predictions(loss, found.problem.space, points), np.arange(len(days)))

    found = (ours := partial(sird, runs=30))()
    space = found.problem.space
    runs = space.points({name: np.array(found.estimate.of(name).runs)[:, None] for name in space.names})
    yield row("30 runs", ours, losses_of(found, runs, np.full(30, np.inf)), found, 100, 1, work="evolution")
    ours = partial(sird, start=date(2020, 2, 24))
    yield row("One fit, beside CovsirPhy", ours, (), ours(), 100, 1, work="covsirphy_fit")
    found = sird()
    title = "One fit, beside least_squares"
    yield row(title, sird, found.squares[0], found, 1, ROUNDS, work="three_starts", repeats=GOES)
    found = (ours := partial(sird, method="counts"))()
    sizes = [size for _, size in found.estimate.sizes]
    yield row("A fit with intervals", ours, (), found, 20, ROUNDS, work="with_intervals", sizes=sizes)
    found, days = sird(final, end=date(2020, 4, 30)), np.arange(20.0, 80)
    losses, cuts = losses_of(found, refit(found, days), days), list(range(20, 80))
    yield row(
        "60 cut-offs", partial(refit, found, days), losses, found, 20, ROUNDS, work="cutoffs", days=cuts
    )


if __name__ == "__main__":
    for line in rows(Path(sys.argv[1])):
        print(line, flush=True)
