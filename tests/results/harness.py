"""What the tests of `undular run` share: jobs, scratch folders, and running the real program."""

import copy
import json
import os
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import numpy as np
import zarr

UNDULAR = os.environ["UNDULAR"]
PATIENCE = 300  # seconds

FLUME = {
    "name": "Flume",
    "model": {"type": "sgn"},
    "grid": {"x": {"min": 0, "max": 50, "cells": 203}},
    "boundaries": {"x": "periodic"},
    "initial": {"surface": 1, "solitons": [{"x": 20, "amplitude": 0.2}]},
    "time": {"end": 2},
    "output": {"frames": 10, "precision": "double", "gauges": [{"name": "pier", "x": 24}]},
}

ISLAND = {
    "name": "Island",
    "model": {"type": "sgn", "bed": "1.5 * exp(-((x - 6)^2 + (y + 1)^2) / 9)"},
    "grid": {"x": {"min": -15, "max": 15, "cells": 75}, "y": {"min": -10, "max": 10, "cells": 53}},
    "initial": {"surface": "1 + 0.3 * exp(-(x^2 + (y - 1)^2) / 4)"},
    "time": {"end": 1.5},
    "output": {
        "interval": 0.25,
        "precision": "double",
        "fields": ["h", "surface", "u", "v", "bed", "schlieren", "max_surface", "arrival_time"]
        + ["wave_height", "mean_surface", "mean_u", "mean_v", "max_depth", "vorticity"],
        "gauges": [
            {"name": "sea", "x": 1, "y": -0.2, "fields": ["surface", "h", "u", "v"]},
            {"name": "top", "x": 6, "y": -1},
        ],
    },
}

BUBBLES = {
    "name": "Bubbles",
    "model": {"type": "ikw", "bubble_radius": 0.001, "void_fraction": 0.01, "rest_pressure": 100000},
    "grid": {
        "x": {"min": 0, "max": 0.07, "cells": 14},
        "y": {"min": 0, "max": 0.055, "cells": 11},
        "z": {"min": 0, "max": 0.185, "cells": 37},
    },
    "boundaries": {"z": "periodic"},
    "initial": {"pressure": "100000 + 20000 * exp(-((x - 0.02)^2 + y^2 + (z - 0.08)^2) / 0.03^2)"},
    "time": {"end": 2e-4},
    "output": {"frames": 3, "precision": "double", "gauges": [{"name": "middle", "x": 0.03, "y": 0.02, "z": 0.09}]},
}

# Several chunks a frame, with padding at both edges. Its start can be checked against the formula.
LOPSIDED = {
    "name": "Lopsided",
    "model": {"type": "sgn"},
    "grid": {"x": {"min": -10, "max": 50.1, "cells": 601}, "y": {"min": 5, "max": 58.3, "cells": 533}},
    "initial": {"surface": "1 + x / 500 + y * y / 40000", "u": "y / 1000"},
    "scheme": {"method": "imex"},
    "time": {"end": 0.004},
    "output": {"frames": 2},
}


def changed(job, **parts):
    """A copy in which each named group is merged with its part. None removes a key."""
    job = copy.deepcopy(job)
    for name, part in parts.items():
        if isinstance(part, dict):
            part = {key: value for key, value in {**job.get(name, {}), **part}.items() if value is not None}
        job[name] = part
    return job


# These never reach their end, so a signal cannot come too late. What they leave to "auto" is fixed.
FIXED = {"model": {"lambda": 200}, "time": {"end": 20000}}
ENDLESS_FLUME = changed(FLUME, output={"frames": None, "interval": 0.5, "gauge_interval": 0.05}, **FIXED)
ENDLESS_ISLAND = changed(
    ISLAND, output={"gauge_interval": 0.05, "arrival_threshold": 0.01, "average_from": 0.2}, **FIXED
)


def files_under(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def read_json(path):
    return json.loads(path.read_text())


def fields_of(folder):
    return zarr.open_consolidated(str(folder / "fields.zarr"), mode="r")


def mpirun(ranks):
    root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    local = ["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "mpi_yield_when_idle", "1"]
    return ["mpirun", *root, *local, "--oversubscribe", "--bind-to", "none", "-n", str(ranks), UNDULAR + "-mpi"]


class RunTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="undular-test-")
        self.addCleanup(scratch.cleanup)
        self.here = Path(scratch.name)

    def undular(self, *arguments, status=0, program=(UNDULAR,), env=None, **options):
        done = subprocess.run(
            [*program, *map(str, arguments)],
            cwd=self.here,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
            env={**os.environ, **(env or {})},
            check=False,
            **options,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def save(self, job, name="given.json"):
        (self.here / name).write_text(json.dumps(job))
        return name

    def run_arguments(self, job, out, more):
        threads = [] if "--threads" in more else ["--threads", "1"]
        return ["run", self.save(job), "--out", out, *threads, *more]

    def solve(self, job, out, *more, **options):
        """Runs a job to its end, keeps its stderr in `said`, and returns the result folder."""
        self.said = self.undular(*self.run_arguments(job, out, more), **options).stderr
        return self.here / out

    def start(self, job, out, *more, program=(UNDULAR,)):
        command = [*program, *self.run_arguments(job, out, more), "--quiet"]
        process = subprocess.Popen(command, cwd=self.here, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(process.wait, PATIENCE)
        self.addCleanup(process.terminate)
        return process

    def wait_for(self, process, path, key, least):
        """Until the JSON file has at least that value under the key, which is returned."""
        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            self.assertIsNone(process.poll(), "the run ended early")
            if path.exists() and (value := read_json(path)[key]) >= least:
                return value
            time.sleep(0.003)
        self.fail(f"{key} never reached {least} in {path}")

    def assert_same_results(self, one, other):
        """Byte for byte."""
        ours, theirs = files_under(one / "fields.zarr"), files_under(other / "fields.zarr")
        self.assertEqual(sorted(ours), sorted(theirs))
        self.assertEqual([name for name in ours if ours[name] != theirs[name]], [])
        self.assertTrue((one / "gauges.csv").read_bytes() == (other / "gauges.csv").read_bytes(), "gauges differ")
        self.assertEqual(*([path.read_text() for path in folder.glob("statistics.csv")] for folder in (one, other)))

    def assert_same_so_far(self, unfinished, job, tables=("gauges.csv", "history.csv")):
        """Against an undisturbed run that ends at the last frame of an unfinished one."""
        ours = fields_of(unfinished)
        whole = self.solve(changed(job, time={"end": float(ours["time"][-1])}), "undisturbed")
        for name, array in fields_of(whole).arrays():
            np.testing.assert_array_equal(ours[name][:], array[:], err_msg=name)
        for name in tables:
            self.assertTrue((unfinished / name).read_bytes().startswith((whole / name).read_bytes()), name)
