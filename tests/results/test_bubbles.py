"""Bubbly liquids, from the job's keys to the summary, and from the checkpoints of version 0.1."""
import json
import shutil
from pathlib import Path

import numpy as np
import zarr

from harness import RunTest, changed

TUBE = {
    "model": {"type": "ikw", "bubble_radius": 0.001, "void_fraction": 0.01},
    "grid": {"x": {"min": 0, "max": 0.3, "cells": 150}},
    "boundaries": {"x": [{"type": "pressure", "amplitude": 100000, "start": 0.0002}, "wall"]},
    "initial": {},
    "time": {"end": 0.0005},
    "output": {"frames": 5},
}


def last_pressure(folder):
    return zarr.open(str(folder / "fields.zarr"), mode="r")["pressure"][-1]


class Bubbles(RunTest):
    def test_a_number_for_lambda_leaves_the_spring_undamped_and_the_summary_warns(self):
        for name, model, damped in (("auto", {}, True), ("number", {"lambda": 3e7}, False)):
            out = self.solve(changed(TUBE, model=model), name)
            self.assertIs(json.loads((out / "job.json").read_text())["model"]["spring_damping"], damped)
            warnings = " ".join(json.loads((out / "summary.json").read_text())["warnings"])
            self.assertEqual("spring_damping" in warnings, not damped, warnings)

    def test_a_continued_run_remembers_its_noise(self):
        job = changed(TUBE, model={"lambda": 3e7}, output={"frames": None, "interval": 0.0001})
        out = self.solve(job, "out")
        before = json.loads((out / "summary.json").read_text())["warnings"]
        self.undular("run", out / "job.json", "--out", out, "--resume", "--end", "0.0006")
        self.assertEqual(len(before), 1)
        self.assertEqual(json.loads((out / "summary.json").read_text())["warnings"], before)

    def test_checkpoints_of_version_0_1_continue(self):
        """Each holds a solitary wave half way to the end time used here."""
        for name in ("uniform", "varying"):
            old = Path(shutil.copytree(Path(__file__).parent / "bubbly-samples" / name, self.here / name))
            job = changed(json.loads((old / "job.json").read_text()), time={"end": 0.0004})
            self.undular("run", old / "job.json", "--out", old, "--resume", "--end", "0.0004")
            self.assertEqual(json.loads((old / "summary.json").read_text())["continued_from"], 0.0002)
            unbroken = self.solve(job, f"{name}-unbroken")
            np.testing.assert_allclose(last_pressure(old), last_pressure(unbroken), atol=100)
