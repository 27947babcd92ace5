"""Runs of the real program, for the benchmarks of frames and ranks."""

import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

UNDULAR = os.environ["UNDULAR"]
Job = dict[str, Any]


@dataclass
class Cost:
    wall: float
    cpu: float
    peak_bytes: int  # of the largest process
    store_bytes: int
    summary: dict[str, Any]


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


def run(job: Job, threads: int = 1, ranks: int = 0) -> Cost:
    """With no ranks, runs the plain program."""
    with tempfile.TemporaryDirectory(dir=Path(UNDULAR).parent) as scratch:
        path, out = Path(scratch, "job.json"), Path(scratch, "out")
        path.write_text(json.dumps(job))
        program = [*mpirun(ranks), UNDULAR + "-mpi"] if ranks else [UNDULAR]
        command = [*program, "run", str(path), "--out", str(out), "--threads", str(threads), "--quiet"]
        began = time.perf_counter()
        _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
        wall = time.perf_counter() - began
        if status:
            raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), command)
        sizes = {file.stat().st_ino: file.stat().st_size for file in (out / "fields.zarr").rglob("*")}
        summary = json.loads((out / "summary.json").read_text())
        return Cost(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024, sum(sizes.values()), summary)


def report(what: str, figure: str, target: str = "", met: bool = True) -> None:
    verdict = f"target: {target}{'' if met else '  MISSED'}" if target else ""
    print(f"{what:<58} {figure:>12}   {verdict}".rstrip(), flush=True)
