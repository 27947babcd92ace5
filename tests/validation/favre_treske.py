"""The leading wave of undular bores (Favre, 1935; Treske, 1994), set up as by Ranocha and Ricchiuto."""

from math import sqrt
from pathlib import Path

import numpy as np
from common import COMPUTED, GRAVITY, MEASURED, PHYSICS, Job, Result, Score, axis, mean_error, panels, read_rows
from matplotlib.figure import Figure

TITLE = "Favre and Treske's bores"

DEPTH, STATION, HIGHEST_FROUDE = 0.2, 63.5, 1.25
SERIES = ["Favre_amplmax_100", "Favre_amplmax_200", "Treske_amplmax_80", "Treske_amplmax_160"]


def measurements(lab: Path) -> np.ndarray:
    """Rows of Froude number and leading height over depth."""
    points = np.hstack([read_rows(lab / f"favre_treske/{name}.txt") for name in SERIES]).T
    return points[np.argsort(points[:, 0])]


def jump(froude: float) -> float:
    """The rise e of the level over the depth, from Fr^2 = (1 + e)(1 + e/2)."""
    return (sqrt(1 + 8 * froude**2) - 3) / 2


def bore(froude: float, coarsening: float) -> Job:
    behind = DEPTH * (1 + jump(froude))
    speed = (behind - DEPTH) * sqrt(GRAVITY * (behind + DEPTH) / (2 * DEPTH * behind))
    step = f"(1 - tanh(x / {5 * DEPTH})) / 2"
    return {
        "model": PHYSICS,
        "grid": {"x": axis(-30, 75, DEPTH / 4 * coarsening)},
        "boundaries": {"x": "open"},
        "initial": {"surface": f"{DEPTH} + {behind - DEPTH} * {step}", "u": f"{speed} * {step}"},
        "time": {"end": (STATION + 3) / (froude * sqrt(GRAVITY * DEPTH))},
        "output": {"frames": 100, "fields": ["h"], "gauges": [{"name": "station", "x": STATION}]},
    }


def jobs(lab: Path, coarsening: float) -> dict[str, Job]:
    return {f"{froude:.4f}": bore(froude, coarsening) for froude, _ in measurements(lab) if froude <= HIGHEST_FROUDE}


def profile_on_arrival(result: Result, froude: float) -> tuple[np.ndarray, np.ndarray]:
    """The surface over the depth, in the frame nearest to when the level at the station passes the jump."""
    time, level = result.gauges()
    passed = np.flatnonzero(level > DEPTH * (1 + 1.1 * jump(froude)))
    depth = result.fields().h.sel(time=time[passed[0] if passed.size else -1], method="nearest").sel(x=slice(10, 70))
    return depth.x.values, depth.values / DEPTH - 1


def assess(lab: Path, results: dict[str, Result], figure: Figure) -> list[Score]:
    points = measurements(lab)
    froudes, measured = points[points[:, 0] <= HIGHEST_FROUDE].T
    profiles = [profile_on_arrival(results[f"{froude:.4f}"], froude) for froude in froudes]
    computed = [surface.max() for _, surface in profiles]

    heights, shapes = panels(figure, 1, 2).flat
    figure.set_figheight(4.5)
    heights.plot(*points.T, **{**MEASURED, "markersize": 7})
    heights.plot(froudes, computed, **COMPUTED)
    heights.set(xlabel="Froude number", ylabel="leading height / depth")
    for profile in profiles[::-6]:
        shapes.plot(*profile, linewidth=0.8)
    shapes.set(xlim=(35, 70), xlabel="x (m)", ylabel="surface / depth")
    return [mean_error(f"Leading height, mean of {len(froudes)} bores", list(measured), computed, 0.10)]
