"""Runs one command, and turns bad input into one message and exit status 2."""

import errno
import io
import os
import sys
from collections.abc import Callable, Sequence
from typing import Annotated

import typer

from core.cli import COMMANDS
from core.errors import UserError
from core.version import __version__


def _root(version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False) -> None:
    """Outbreak forecasts, offline. With no command, `epipeak [FILE...]` opens the window.

    `epipeak self-test` checks that this copy works on this computer.
    """
    if version:
        print(f"epipeak {__version__}")
        raise typer.Exit


def _command(name: str) -> Callable[..., None]:
    """Imported late, so that a command pays only for what it uses."""
    match name:
        case "convert":
            from core.cli.data.convert import convert

            return convert
        case "describe":
            from core.cli.data.describe import describe

            return describe
        case "check":
            from core.cli.data.check import check

            return check
        case "download":
            from core.cli.data.download import download

            return download
        case "models":
            from core.cli.fit.models import models

            return models
        case "fit":
            from core.cli.fit.fit import fit

            return fit
        case "timeline":
            from core.cli.fit.timeline import timeline

            return timeline
        case "compare":
            from core.cli.fit.compare import compare

            return compare
        case "forecast":
            from core.cli.situation.forecast import forecast

            return forecast
        case "outlook":
            from core.cli.situation.outlook import outlook

            return outlook
        case "nowcast":
            from core.cli.situation.nowcast import nowcast

            return nowcast
        case "alerts":
            from core.cli.situation.alerts import alerts

            return alerts
        case "season":
            from core.cli.situation.season import season

            return season
        case "seasons":
            from core.cli.situation.seasons import seasons

            return seasons
        case "backtest":
            from core.cli.situation.backtest import backtest

            return backtest
        case "rt":
            from core.cli.situation.rt import rt

            return rt
        case "scenarios":
            from core.cli.plan.scenarios import scenarios

            return scenarios
        case "hospital":
            from core.cli.plan.hospital import hospital

            return hospital
        case "overview":
            from core.cli.overview import overview

            return overview
        case "report":
            from core.cli.report import report

            return report
    raise ValueError(name)


def _is_closed_pipe(error: OSError) -> bool:
    """As after `| head`. Windows calls it an invalid argument, which it also says of a file's bad name."""
    return isinstance(error, BrokenPipeError) or (error.errno == errno.EINVAL and error.filename is None)


def run(arguments: Sequence[str]) -> int:
    """Run a command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.callback(invoke_without_command=True)(_root)
    for name in [arguments[0]] if arguments[0] in COMMANDS else COMMANDS:  # import only what will run
        app.command(name)(_command(name))
    try:  # left to read the arguments itself, Typer would make file names of --sheet "*" on Windows
        app(
            [os.path.expanduser(one) if one[:2] in ("~/", "~\\") else one for one in arguments],
            prog_name="epipeak",
        )
        sys.stdout.flush()
    except UserError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    except SystemExit as stop:
        return int(stop.code or 0)
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
