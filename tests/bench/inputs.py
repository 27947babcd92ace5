"""What large input files cost: repeated checks, sweeps, memory, and scattered points."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from runs import UNDULAR, Job, report, run_parts


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(dir=Path(UNDULAR).parent) as folder:
        yield Path(folder)


def write_bed(path: Path, side: int) -> None:
    """An ESRI grid in degrees, 0.1 degrees square. 3800 points a side make 101 MB."""
    heights = [f"{height:.2f}" for height in -50 + 30 * np.sin(np.arange(2 * side) / 300)]
    with path.open("w") as file:
        file.write(f"ncols {side}\nnrows {side}\nxllcorner -75.9\nyllcorner 36.1\ncellsize {0.1 / side}\n")
        file.writelines(" ".join(heights[row : row + side]) + "\n" for row in range(side))


def job_over(name: str, grid: dict[str, Any] | None = None) -> Job:
    box = {"lon": {"min": -75.89, "max": -75.81}, "lat": {"min": 36.115, "max": 36.18}, "cell": 24}
    return {
        "model": {"type": "sgn", "bed": {"file": name}, "manning": 0.02},
        "grid": grid or box,
        "initial": {"surface": 0},
        "time": {"end": 0.1},
        "output": {"frames": 1, "fields": ["h"]},
        "resources": {"threads": 1},
    }


class Server:
    def __init__(self, data: Path, url: str, token: str):
        self.data, self.url, self.token = data, url, token

    def call(self, route: str, body: Job | bytes | None = None) -> tuple[bytes, float]:
        """The answer, and the seconds that it took."""
        data = json.dumps(body).encode() if isinstance(body, dict) else body
        request = urllib.request.Request(self.url + route, data, {"Authorization": f"Bearer {self.token}"})
        began = time.perf_counter()
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
            return answer.read(), time.perf_counter() - began

    def bytes_kept(self) -> int:
        files = [path.stat() for path in self.data.rglob("*") if path.is_file()]
        return sum({facts.st_ino: facts.st_size for facts in files}.values())


@contextmanager
def server_with_bed(side: int) -> Iterator[tuple[Server, Job]]:
    with scratch() as folder:
        data, bed = folder / "data", folder / "bed.asc"
        write_bed(bed, side)
        command = [UNDULAR, "serve", "--data", str(data), "--listen", "127.0.0.1:0", "--welcome"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
            try:
                line = next(line for line in process.stdout if "Bearer" in line)
                url, token = re.search(r"(http://\S+/v1)", line)[1], re.search(r"Bearer ([\w-]+)", line)[1]
                server = Server(data, url, token)
                answer, seconds = server.call("/files", bed.read_bytes())
                report(f"upload of a grid of {bed.stat().st_size / 1e6:.0f} MB, which parses it", f"{seconds:.2f} s")
                yield server, job_over(json.loads(answer)["id"])
            finally:
                process.terminate()


def repeats(side: int = 3800) -> None:
    with server_with_bed(side) as (server, job):
        report("  the check that follows", f"{server.call('/jobs/check', job)[1]:.2f} s")
        for route in ("check", "preview"):
            for entry in server.data.glob("cache/*.parsed"):
                entry.unlink()
            first, *later = (server.call(f"/jobs/{route}", job)[1] for _ in range(4))
            share = min(later) / first
            report(f"  a first {route}, with nothing parsed", f"{first:.2f} s")
            report(f"  a repeated {route}, over the first", f"{share:.1%}", "under 10%", share < 0.1)


def sweep(side: int = 3800) -> None:
    with server_with_bed(side) as (server, job):
        costs = []
        for count, cell in ((1, 24), (8, 24.01)):  # so that neither finds the other's bed ready
            job["grid"]["cell"] = cell
            request = {"job": job, "parameters": {"/model/manning": [0.02 + n / 1000 for n in range(count)]}}
            before = server.bytes_kept()
            answer, seconds = server.call("/sweeps", request)
            while (counts := json.loads(server.call(f"/sweeps/{json.loads(answer)['id']}?wait=60")[0])["counts"])[
                "succeeded"
            ] < count:
                assert counts["queued"] + counts["running"], counts
            costs.append(seconds)
            added = server.bytes_kept() - before
            report(f"  {count} job(s): time to submit, and disk added", f"{seconds:.2f} s, {added / 1e6:.1f} MB")
        ratio = costs[1] / costs[0]
        report("  time to submit 8 jobs, over that for 1", f"{ratio:.1f}", "under 2", ratio < 2)


def measured(folder: Path, job: Job, *command: str) -> tuple[str, float, int]:
    """What a command prints, its CPU time and its peak memory."""
    (folder / "job.json").write_text(json.dumps(job))
    shutil.rmtree(folder / "out", ignore_errors=True)
    timed = ["/usr/bin/time", "-f", "%U %S %M", "-o", "cost", UNDULAR, command[0], "job.json", *command[1:]]
    environment = {name: value for name, value in os.environ.items() if name != "UNDULAR_CACHE"}
    done = subprocess.run(timed, cwd=folder, env=environment, check=True, capture_output=True, text=True)
    user, system, kilobytes = map(float, (folder / "cost").read_text().split())
    return done.stdout, user + system, int(kilobytes) * 1024


def memory(side: int = 6000) -> None:
    with scratch() as folder:
        write_bed(folder / "bed.asc", side)
        axis = {"min": -3600, "max": 3600, "cells": 300}
        for name, grid in (("in local metres", {"x": axis, "y": axis}), ("reprojected", None)):
            job = job_over("bed.asc", grid)
            estimate = json.loads(measured(folder, job, "check", "--json")[0])["estimate"]["memory_bytes"]
            peak = measured(folder, job, "run", "--out", "out", "--quiet")[2]
            report(f"{side}² file under a 300² grid, {name}: peak memory", f"{peak / 1e6:.0f} MB")
            report("  over the estimate", f"{peak / estimate:.2f}", "under 1", peak < estimate)


def scattered(count: int = 100000) -> None:
    random = np.random.default_rng(1)
    grid = {"x": {"min": 0, "max": 200, "cells": 100}, "y": {"min": 100, "max": 900, "cells": 400}}
    with scratch() as folder:
        for name, spread in (("on three lines", 0), ("at random", 100)):
            seconds = []
            for points in (count, 10 * count):
                x = np.arange(points) % 3 * 100 + random.uniform(-spread, spread, points)
                rows = zip(x.tolist(), random.uniform(0, 1000, points).tolist())
                (folder / "survey.xyz").write_text("".join(f"{x:.3f} {y:.5f} -5\n" for x, y in rows))
                seconds.append(measured(folder, job_over("survey.xyz", grid), "check")[1])
            growth = seconds[1] / seconds[0]
            report(f"{10 * count} soundings {name}", f"{seconds[1]:.2f} s")
            report("  over a tenth as many", f"{growth:.1f}", "under 15", growth < 15)


run_parts({"repeats": repeats, "sweep": sweep, "memory": memory, "scattered": scattered}, sys.argv[1:])
