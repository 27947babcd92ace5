"""What the laboratory cases share: the one rule for physics, running a job, and scores."""

import csv
import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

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
    program: Path

    def export(self, name: str, field: str) -> Path:
        path = self.folder.with_name(name)
        subprocess.run([self.program, "export", self.folder, path, "--field", field], check=True)
        return path

    def summary(self) -> dict[str, Any]:
        return json.loads((self.folder / "summary.json").read_text())

    def fields(self) -> xarray.Dataset:
        return xarray.open_zarr(self.folder / "fields.zarr", decode_times=False, chunks=None)

    def gauges(self) -> np.ndarray:
        """The time, then each column. A surface is NaN while it is dry."""
        return read_csv(self.folder / "gauges.csv")

    def statistics(self, name: str) -> np.ndarray:
        """A column of statistics.csv."""
        with open(self.folder / "statistics.csv", newline="") as file:
            return np.array([float(row[name] or "nan") for row in csv.DictReader(file)])


@dataclass
class Score:
    """A row of the table. `met` is None where there is no target."""

    quantity: str
    measured: str = ""
    computed: str = ""
    error: str = ""
    target: str = ""
    met: bool | None = None
    excused: bool = False  # a known fault of the model explains the miss, which has not grown


def compare(quantity: str, measured: float, computed: float, tolerance: float | None = None) -> Score:
    error = computed / measured - 1
    score = Score(quantity, f"{measured:#.3g}", f"{computed:#.3g}", f"{100 * error:+.1f} %")
    if tolerance is not None:
        score.target, score.met = f"{100 * tolerance:.0f} %", bool(abs(error) <= tolerance)
    return score


def share(quantity: str, error: float, tolerance: float | None) -> Score:
    score = Score(quantity, error=f"{100 * error:.1f} %")
    if tolerance is not None:
        score.target, score.met = f"{100 * tolerance:.0f} %", bool(error <= tolerance)
    return score


def mean_error(quantity: str, measured: ArrayLike, computed: ArrayLike, tolerance: float | None = None) -> Score:
    return share(quantity, np.mean(np.abs(np.divide(computed, measured) - 1)), tolerance)


def at_most(quantity: str, error: float, limit: float | None = None) -> Score:
    score = Score(quantity, error=f"{error:.3f}")
    if limit is not None:
        score.target, score.met = f"{limit}", bool(error <= limit)
    return score


def agreement(quantity: str, measured: np.ndarray, computed: np.ndarray, least: float | None = None) -> Score:
    """Willmott's index, which is 1 for a perfect match and 0 for none."""
    worst = np.abs(computed - measured.mean()) + np.abs(measured - measured.mean())
    index = 1 - np.sum((computed - measured) ** 2) / np.sum(worst**2)
    score = Score(f"{quantity}, Willmott index", computed=f"{index:.3f}")
    if least is not None:
        score.target, score.met = f"{least} or more", bool(index >= least)
    return score


def rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def last_periods(time: np.ndarray, record: np.ndarray, period: float, count: int) -> np.ndarray:
    """A row for each of the record's last periods, at even phases of the same clock."""
    start = (np.floor(time[-1] / period) - count) * period
    return np.interp(start + period * np.arange(count * 256) / 256, time, record).reshape(count, 256)


def read_csv(path: Path) -> np.ndarray:
    """The columns under a header, with NaN for gaps."""
    return np.genfromtxt(path, delimiter=",", skip_header=1).T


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


def gauges_at(*coordinates: ArrayLike, **more: Any) -> list[dict[str, Any]]:
    """From the positions along x, and along y if there is one."""
    points = np.transpose(np.broadcast_arrays(*coordinates)).tolist()
    return [{**dict(zip("xy", point)), **more} for point in points]


def run(program: Path, job: Job, folder: Path) -> Result:
    """Goes on with what the folder holds, which costs nothing if that is finished."""
    path = folder.with_name(folder.name + ".json")
    path.write_text(json.dumps(job, indent=2) + "\n")
    command = [str(program), "run", str(path), "--out", str(folder), "--threads", "1", "--resume"]
    finished = subprocess.run(command, capture_output=True, text=True, check=False)
    if finished.returncode != 0:
        raise RunFailed(f"{path} ended with status {finished.returncode}:\n{finished.stderr.strip()}")
    return Result(folder, program)


def panels(figure: Figure, rows: int, columns: int) -> np.ndarray:
    figure.set_size_inches(1 + 5.5 * columns, 1 + 2.2 * rows)
    return figure.subplots(rows, columns, squeeze=False)
