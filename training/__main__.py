"""Trains the outlook's networks, and writes their weights.

    python -m training DATA [--hold-out] [--networks N] [--output FILE]

DATA holds the folders diseases/, hubs/, jhu-final/ and published/. The run is seeded, and uses one core.
"""

import argparse
import time
from pathlib import Path

import numpy as np
import torch

from core.analysis.forecast.learned.features import MONTHLY, WEEKLY
from core.analysis.forecast.learned.network import WEIGHTS_FILE
from training.examples import examples
from training.network import train
from training.sources import is_held_out, real_panels

RECIPES = ((WEEKLY, 1_400_000, 12_000), (MONTHLY, 350_000, 4_000))  # with the examples and steps of a network


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument(
        "--hold-out", action="store_true", help="leave out the sources that designs are scored on"
    )
    parser.add_argument(
        "--networks", type=int, default=3, help="how many to average, for weeks and for months"
    )
    parser.add_argument("--output", type=Path, default=Path(__file__).parents[1] / "resources" / WEIGHTS_FILE)
    chosen, began = parser.parse_args(), time.process_time()
    torch.set_num_threads(1)
    panels = [one for one in real_panels(chosen.data) if not (chosen.hold_out and is_held_out(one.name))]
    weights = {}
    for cadence, count, steps in RECIPES:
        networks = []
        for seed in range(chosen.networks):
            networks.append(train(examples(panels, cadence, count, np.random.default_rng(seed)), steps, seed))
            print(f"{cadence.unit} network {seed + 1}, after {time.process_time() - began:.0f} s", flush=True)
        weights |= {
            f"{cadence.unit}.{name}": np.stack([one[name] for one in networks]) for name in networks[0]
        }
    np.savez_compressed(chosen.output, **weights)


if __name__ == "__main__":
    main()
