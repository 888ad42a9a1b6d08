"""Trains the outlook's networks, and writes their weights.

    python -m training DATA [--hold-out] [--networks N] [--only KIND]... [--output FILE]

DATA holds the folders diseases/, hubs/, jhu-final/ and published/. The run is seeded, and uses one core.
"""

import argparse
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch

from core.analysis.forecast.learned.features import MONTHLY, WEEKLY
from core.analysis.forecast.learned.network import WEIGHTS_FILE
from training.examples import Examples, examples
from training.network import Settings, train
from training.panel import Panel
from training.seasonal import seasonal_examples
from training.sources import is_held_out, real_panels
from training.young import young_examples


class Recipe(NamedTuple):
    draw: Callable[[Sequence[Panel], int, np.random.Generator], Examples]
    examples: int  # for each network
    settings: Settings


# Real outbreaks and seasons are few, so their networks are smaller and more strongly regularised.
RECIPES = {
    "week": Recipe(lambda panels, *rest: examples(panels, WEEKLY, *rest), 1_400_000, Settings(12_000)),
    "month": Recipe(lambda panels, *rest: examples(panels, MONTHLY, *rest), 350_000, Settings(4_000)),
    "young": Recipe(young_examples, 120_000, Settings(2_000, width=64, decay=1.0, input_noise=0.2)),
    "season": Recipe(seasonal_examples, 1_000_000, Settings(4_000, width=96, decay=1.0, input_noise=0.25)),
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument(
        "--hold-out", action="store_true", help="leave out the sources that designs are scored on"
    )
    parser.add_argument("--networks", type=int, default=3, help="how many of each kind to average")
    parser.add_argument(
        "--only", action="append", choices=RECIPES, help="train this kind, and keep the output's others"
    )
    parser.add_argument("--output", type=Path, default=Path(__file__).parents[1] / "resources" / WEIGHTS_FILE)
    chosen, began = parser.parse_args(), time.process_time()
    torch.set_num_threads(1)
    panels = [one for one in real_panels(chosen.data) if not (chosen.hold_out and is_held_out(one.name))]
    weights = dict(np.load(chosen.output)) if chosen.only else {}
    for kind in chosen.only or RECIPES:
        draw, count, settings = RECIPES[kind]
        networks = []
        for seed in range(chosen.networks):
            networks.append(train(draw(panels, count, np.random.default_rng(seed)), settings, seed))
            print(f"{kind} network {seed + 1}, after {time.process_time() - began:.0f} s", flush=True)
        weights |= {f"{kind}.{name}": np.stack([one[name] for one in networks]) for name in networks[0]}
    np.savez_compressed(chosen.output, **weights)


if __name__ == "__main__":
    main()
