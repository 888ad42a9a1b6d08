"""Runs one function over many tasks in other processes, and leaves none of them behind.

The standard pools either hang or give up all their work when one process dies. Here each process has a pipe of
its own, so a death costs one task, and a process whose parent is gone sees the pipe close and ends.
"""

import multiprocessing
import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from core.text.i18n import language, set_language

_HEARTBEAT = 0.05  # seconds


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(usable, 60)  # Windows can wait on no more


def _put_behind(pid: int) -> None:
    """With every core at work, the window must still come first. Windows favours it unasked."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, pid, os.getpriority(os.PRIO_PROCESS, 0) + 5)


def _serve(pipe: Any, work: Callable[[Any], Any], code: str) -> None:
    set_language(code)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl+C means
    with suppress(EOFError, OSError):
        pipe.send(None)  # ready: the parent never blocks on a process that is still starting
        while True:
            pipe.send(work(pipe.recv()))


def in_processes(
    work: Callable[[Any], Any], tasks: Sequence[Any], workers: int
) -> Generator[list[tuple[int, Any]], None, None]:
    """Yields (position, result) for what has arrived, at least twenty times a second. Close it to stop.

    The result is None where the process died. Raises `OSError` if no process can be started.
    """
    context = multiprocessing.get_context("spawn")
    waiting, processes, holding = deque(range(len(tasks))), dict[Any, Any](), dict[Any, int]()

    def start() -> None:
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs, work, language()), daemon=True)
        process.start()
        theirs.close()
        if process.pid:
            _put_behind(process.pid)
        processes[ours] = process

    try:
        for _ in range(min(workers, len(tasks))):
            start()
            yield []
        while waiting or holding:
            if not processes:
                raise OSError("no worker process could be started")
            arrived = []
            for pipe in wait(list(processes), _HEARTBEAT):
                arrived += _exchange(pipe, tasks, waiting, holding, processes, start)
            yield arrived
    finally:
        for process in processes.values():
            process.kill()
        for pipe, process in processes.items():
            process.join()
            pipe.close()


def _exchange(
    pipe: Any,
    tasks: Sequence[Any],
    waiting: deque[int],
    holding: dict[Any, int],
    processes: dict[Any, Any],
    start: Callable[[], None],
) -> list[tuple[int, Any]]:
    """Take a process's result and hand it the next task. One that died at work is replaced."""
    position = holding.pop(pipe, None)
    try:
        result = pipe.recv()
    except (EOFError, OSError):
        result, dead = None, processes.pop(pipe)
        dead.kill()
        dead.join()
        pipe.close()
        if position is not None and waiting:
            start()
    else:
        if waiting:
            holding[pipe] = waiting.popleft()
            with suppress(OSError):  # a death shows at the next wait
                pipe.send(tasks[holding[pipe]])
    return [] if position is None else [(position, result)]
