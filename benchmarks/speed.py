"""Every speed target, each beside its peer, in one run. The peers get an environment of their own.

python -m benchmarks.speed
"""

import compileall
import subprocess
import sys
from pathlib import Path

from dev import ROOT, prepare

if __name__ == "__main__":
    peers = prepare(ROOT / "build" / "peers", Path(__file__).with_name("peers.txt"))
    for folder in ("core", "gui", "benchmarks"):  # as installed, so that imports are not timed compiling
        compileall.compile_dir(ROOT / folder, quiet=1)
    # Each part has a process to itself, so that none inherits another's caches or memory.
    for part, *arguments in (
        ("fitting.speed", peers),
        ("forecast.speed", peers),
        ("window_speed",),
        ("overview",),
        ("growth",),
    ):
        subprocess.run([sys.executable, "-m", f"benchmarks.{part}", *arguments], cwd=ROOT, check=True)
