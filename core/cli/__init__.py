"""The command line. Each command is the function of its own name in the module of its own name."""

import os
from collections.abc import Sequence

COMMANDS = (
    "convert",
    "check",
    "describe",
    "download",
    "models",
    "fit",
    "timeline",
    "compare",
    "forecast",
    "outlook",
    "nowcast",
    "alerts",
    "seasons",
    "season",
    "backtest",
    "rt",
    "scenarios",
    "hospital",
    "overview",
    "report",
)


def is_command(arguments: Sequence[str]) -> bool:
    """Whether the arguments are for the command line, and not files for the window to open.

    A bare word that names no file is a misspelt command, and should get a message and no window.
    """
    if not arguments:
        return False
    first = arguments[0]
    misspelt = first.replace("-", "").isalpha() and not os.path.exists(first)
    return first in COMMANDS or first.startswith("-") or misspelt
