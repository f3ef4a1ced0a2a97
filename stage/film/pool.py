"""Runs jobs in other processes, so that one which crashes takes no other with it."""

import multiprocessing
import os
import sys
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any, TypeVar

from stage.base.errors import StageError
from stage.base.logs import LOG, log_file
from stage.base.system import children_deaf_to_ctrl_c

Job = TypeVar("Job")
Result = TypeVar("Result")


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(usable, 60)  # Windows can wait on no more than 63 handles


def outcomes(
    work: Callable[[Job], Result], jobs: Sequence[Job], workers: int, needs: Sequence[int], memory: int
) -> Generator[tuple[int, Result | StageError], None, None]:
    """Each job's index with its result or its error, as they finish. Closing it ends the workers.

    Jobs run together only while their `needs` fit in `memory`. One that is too large for it runs alone.
    """
    waiting = list(range(len(jobs)))
    busy: dict[Any, tuple[_Worker, int]] = {}

    def employ(idle: "_Worker | None") -> None:
        while waiting and len(busy) < workers:
            room = memory - sum(needs[index] for _, index in busy.values())
            index = next((index for index in waiting if needs[index] <= room or not busy), None)
            if index is None:
                break
            waiting.remove(index)
            worker, idle = idle or _Worker(work), None
            busy[worker.line] = worker, index
            with suppress(OSError):  # a worker that has died is found out by its answer
                worker.line.send(jobs[index])
        if idle:
            idle.end()

    try:
        employ(None)
        while busy:
            line = wait(list(busy))[0]
            worker, index = busy[line]
            outcome = worker.answer()
            del busy[line]
            employ(worker if worker.process.is_alive() else None)
            yield index, outcome
    finally:
        for worker, _ in busy.values():
            worker.end()


class _Worker:
    def __init__(self, work: Callable[[Any], Any]) -> None:
        context = multiprocessing.get_context("spawn")
        self.line, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(work, far_end), daemon=True)
        with children_deaf_to_ctrl_c():  # it is for this process to act on
            self.process.start()
        far_end.close()

    def answer(self) -> Any:
        try:
            return self.line.recv()
        except (EOFError, OSError):
            self.process.join(5)
            self.end()
            return StageError(
                f"its process ended with code {self.process.exitcode}; it may have run out of memory"
            )

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self.line.close()


def _serve(work: Callable[[Any], Any], line: Any) -> None:
    with Path(os.devnull).open("w", encoding="utf-8") as sys.stderr, suppress(EOFError, OSError):
        while True:
            line.send(_attempt(work, line.recv()))


def _attempt(work: Callable[[Any], Any], job: Any) -> Any:
    try:
        return work(job)
    except StageError as error:
        return error
    except Exception as error:
        with log_file() as path:
            LOG.exception("%s", job)
        return StageError(
            f"an unexpected fault, {error!r}" + (f"; the details are in {path}" if path else "")
        )
