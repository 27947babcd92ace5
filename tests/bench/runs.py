"""Runs of the real program and of the yardstick, and the way that benchmarks print their figures."""

import json
import os
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

UNDULAR = os.environ["UNDULAR"]
PROGRAMS = Path(UNDULAR).parent / "bench"
EXAMPLES = Path(__file__).parents[2] / "api/examples"
Job = dict[str, Any]
Key = TypeVar("Key")
Result = TypeVar("Result")


@dataclass
class Cost:
    wall: float
    cpu: float
    peak_bytes: int  # of the largest process
    store_bytes: int
    summary: dict[str, Any]

    @property
    def rate(self) -> float:
        return self.summary["cell_steps_per_second"]


@dataclass
class Yardstick:
    cpu: float
    rate: float  # cell-steps a second
    profile: list[str]  # rows of x,h,u


def example(name: str, cells: int, **model: Any) -> Job:
    """An example with this many cells along each axis, one frame, no gauges and no error estimate."""
    job = json.loads((EXAMPLES / f"{name}.json").read_text())
    for axis in job["grid"].values():
        axis["cells"] = cells
    job["model"] |= model
    return job | {"output": {"frames": 1}, "verify": False}


def circle(cells: int, end: float, **output: Any) -> Job:
    axis = {"min": -300, "max": 300, "cells": cells}
    return {
        "model": {"type": "sgn", "lambda": 75},
        "grid": {"x": axis, "y": axis},
        "initial": {"surface": "r <= 40 ? 1.8 : 1"},
        "scheme": {"method": "imex", "flux": "hllc", "cfl": 0.5},
        "time": {"end": end},
        "output": output,
    }


def mpirun(ranks: int) -> list[str]:
    root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return ["mpirun", *root, "--oversubscribe", "-n", str(ranks)]


@contextmanager
def finished(job: Job, threads: int = 1, ranks: int = 0, isa: str = "") -> Iterator[tuple[Cost, Path]]:
    """Gives a run's cost and its result folder. With no ranks, runs the program without MPI."""
    with tempfile.TemporaryDirectory(dir=Path(UNDULAR).parent) as scratch:
        path, out = Path(scratch, "job.json"), Path(scratch, "out")
        path.write_text(json.dumps(job))
        program = [*mpirun(ranks), UNDULAR + "-mpi"] if ranks else [UNDULAR]
        command = [*program, "run", str(path), "--out", str(out), "--threads", str(threads), "--quiet"]
        environment = os.environ | ({"UNDULAR_ISA": isa} if isa else {})
        began = time.perf_counter()
        _, status, usage = os.wait4(os.posix_spawnp(command[0], command, environment), 0)
        wall = time.perf_counter() - began
        if status:
            raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), command)
        sizes = {file.stat().st_ino: file.stat().st_size for file in (out / "fields.zarr").rglob("*")}
        summary = json.loads((out / "summary.json").read_text())
        yield Cost(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024, sum(sizes.values()), summary), out


def run(job: Job, threads: int = 1, ranks: int = 0, isa: str = "") -> Cost:
    with finished(job, threads, ranks, isa) as (cost, _):
        return cost


def plain(case: str, cells: int, end: float = 0) -> Yardstick:
    """With no end, runs to the case's own."""
    command = [PROGRAMS / "plain", case, str(cells), *([str(end)] if end else [])]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, check=True, capture_output=True, text=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    figures = dict(pair.split("=") for pair in done.stderr.split())
    return Yardstick(cpu, float(figures["cell_steps_per_second"]), done.stdout.splitlines()[1:])


def best_of(
    rounds: int, trials: dict[Key, Callable[[], Result]], slowness: Callable[[Result], float]
) -> dict[Key, Result]:
    """The trials take turns, so that a slow spell of the machine falls on all of them."""
    results = [{key: trial() for key, trial in trials.items()} for _ in range(rounds)]
    return {key: min((result[key] for result in results), key=slowness) for key in trials}


def report(what: str, figure: str, target: str = "", met: bool = True) -> None:
    verdict = f"target: {target}{'' if met else '  MISSED'}" if target else ""
    print(f"{what:<58} {figure:>12}   {verdict}".rstrip(), flush=True)


def run_parts(parts: dict[str, Callable[..., None]], arguments: list[str]) -> None:
    """Runs every part, or the one that the first argument names, with the numbers that follow it."""
    if not arguments:
        for part in parts.values():
            part()
    elif arguments[0] in parts:
        parts[arguments[0]](*map(json.loads, arguments[1:]))
    else:
        raise SystemExit(f"There is no part named {arguments[0]}. The parts are {', '.join(parts)}.")
