"""What the laboratory cases share: the one rule for physics, running a job, and scores."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray
from matplotlib.figure import Figure

Job = dict[str, Any]

GRAVITY = 9.81

# The same for every case. 0.01 is the handbook's Manning coefficient for glass, smooth steel and
# finished concrete; 1.159 fits linear dispersion up to kh = 4.
PHYSICS = {"type": "sgn", "manning": 0.01, "breaking": True, "dispersion_alpha": 1.159}

MEASURED = {"color": "black", "linestyle": "none", "marker": ".", "markersize": 3, "label": "measured"}
COMPUTED = {"color": "tab:red", "linewidth": 1.2, "label": "Undular"}


class RunFailed(Exception):
    """A job was refused, or stopped before its end."""


@dataclass
class Result:
    """A finished result folder."""

    folder: Path

    def summary(self) -> dict[str, Any]:
        return json.loads((self.folder / "summary.json").read_text())

    def fields(self) -> xarray.Dataset:
        return xarray.open_zarr(self.folder / "fields.zarr", decode_times=False, chunks=None)

    def gauges(self) -> np.ndarray:
        """The time, then each gauge's surface, which is NaN while it is dry."""
        return np.genfromtxt(self.folder / "gauges.csv", delimiter=",", skip_header=1).T


@dataclass
class Score:
    """A row of the table. `met` is None where there is no target."""

    quantity: str
    measured: str = ""
    computed: str = ""
    error: str = ""
    target: str = ""
    met: bool | None = None


def compare(quantity: str, measured: float, computed: float, tolerance: float | None = None) -> Score:
    error = computed / measured - 1
    score = Score(quantity, f"{measured:#.3g}", f"{computed:#.3g}", f"{100 * error:+.1f} %")
    if tolerance is not None:
        score.target, score.met = f"{100 * tolerance:.0f} %", bool(abs(error) <= tolerance)
    return score


def mean_error(quantity: str, measured: list[float], computed: list[float], tolerance: float) -> Score:
    error = np.mean(np.abs(np.divide(computed, measured) - 1))
    return Score(quantity, "", "", f"{100 * error:.1f} %", f"{100 * tolerance:.0f} %", bool(error <= tolerance))


def read_rows(path: Path) -> np.ndarray:
    """The columns of a file's rows of numbers, read without the program under test."""
    rows = []
    for line in path.read_text().splitlines():
        try:
            rows.append([float(word) for word in line.replace(",", " ").split()])
        except ValueError:
            continue
    return np.array([row for row in rows if row]).T


def axis(low: float, high: float, spacing: float) -> dict[str, float]:
    return {"min": low, "max": high, "cells": round((high - low) / spacing)}


def run(program: Path, job: Job, folder: Path) -> Result:
    path = folder.with_name(folder.name + ".json")
    path.write_text(json.dumps(job, indent=2) + "\n")
    command = [str(program), "run", str(path), "--out", str(folder), "--threads", "1"]
    finished = subprocess.run(command, capture_output=True, text=True, check=False)
    if finished.returncode != 0:
        raise RunFailed(f"{path} ended with status {finished.returncode}:\n{finished.stderr.strip()}")
    return Result(folder)


def panels(figure: Figure, rows: int, columns: int) -> np.ndarray:
    figure.set_size_inches(1 + 5.5 * columns, 1 + 2.2 * rows)
    return figure.subplots(rows, columns, squeeze=False)
