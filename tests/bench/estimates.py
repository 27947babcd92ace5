"""How the time that `undular check` predicts compares with the time that a run takes, on one core."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

UNDULAR = os.environ["UNDULAR"]
SECONDS = float(os.environ.get("SECONDS_EACH", 2))  # longer runs are cut to about this


def undular(*arguments):
    return subprocess.run([UNDULAR, *map(str, arguments)], capture_output=True, text=True, check=True).stdout


def example(name, **parts):
    job = json.loads(undular("example", name))
    for key, part in parts.items():
        job[key] = {**job.get(key, {}), **part} if isinstance(part, dict) else part
    return job


def cases():
    for line in undular("example").splitlines():
        if not (name := line.split()[0]).endswith("-resolved"):
            yield name, example(name)
    gauges = [{"x": 0.01 * n} for n in range(1000)]
    yield "1000 gauges, 1-D", example("dam", output={"gauges": gauges})
    yield "1000 gauges, 2-D", example("ripples", output={"gauges": [{**at, "y": 1} for at in gauges]})
    yield "1000 frames", example("ripples", output={"frames": 1000})
    yield "verify", example("circle", verify=True)
    side = {"min": -300, "max": 300, "cells": 1500}
    yield "1500 x 1500 cells", example("circle", grid={"x": side, "y": side}, output={"frames": 2})


def predict(job, path):
    path.write_text(json.dumps({**job, "resources": {"threads": 1}}))
    return json.loads(undular("check", path, "--json"))


def compare(job, folder):
    path = folder / "job.json"
    report = predict(job, path)
    if (share := SECONDS / report["estimate"]["cpu_seconds"]) < 1:
        job = report["job"]
        job["time"]["end"] *= share
        job["output"].pop("average_from", None)
        if "frames" in job["output"]:
            job["output"]["frames"] = max(1, round(share * job["output"]["frames"]))
        report = predict(job, path)
    undular("run", path, "--out", folder / "out", "--overwrite")
    return report["estimate"]["cpu_seconds"], json.loads((folder / "out/summary.json").read_text())["cpu_seconds"]


with tempfile.TemporaryDirectory() as scratch:
    os.environ["UNDULAR_CACHE"] = scratch
    print(f"{'case':28}{'predicted':>10}{'taken':>10}{'ratio':>8}   target: 0.5 to 2")
    for title, case in cases():
        if all(word in title for word in sys.argv[1:]):
            predicted, taken = compare(case, Path(scratch))
            verdict = "" if 0.5 <= predicted / taken <= 2 else "   MISSED"
            print(f"{title:28}{predicted:8.2f} s{taken:8.2f} s{predicted / taken:8.2f}{verdict}", flush=True)
