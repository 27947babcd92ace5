"""Regular waves focused by an elliptic shoal on a skewed slope (Berkhoff, Booy and Radder, 1982)."""

from math import cos, radians, sin
from pathlib import Path

import numpy as np
from common import (
    COMPUTED,
    MEASURED,
    PHYSICS,
    Job,
    Result,
    Score,
    agreement,
    at_most,
    axis,
    compare,
    gauges_at,
    panels,
    read_csv,
    rms,
)
from matplotlib.figure import Figure

TITLE = "Berkhoff's shoal"

HEIGHT, PERIOD, TURN = 0.0464, 1, radians(20)


def measurements(lab: Path) -> np.ndarray:
    """Section, x, y and H/H0, without the one point that another copy shows to be mistyped."""
    section, x, y, millimetres = read_csv(lab / "berkhoff/sections.csv")
    return np.array([section, x, y, millimetres / 500 / HEIGHT])[:, (section != 7) | (x != 3.5)]


def jobs(lab: Path, coarsening: float) -> dict[str, Job]:
    up, along = f"(x * {cos(TURN)} - y * {sin(TURN)})", f"(x * {sin(TURN)} + y * {cos(TURN)})"
    dome = f"0.5 * sqrt(max(0, 1 - ({up} / 3.75)^2 - ({along} / 5)^2)) - 0.3"
    _, x, y, _ = measurements(lab)
    job = {
        "model": {**PHYSICS, "bed": f"min(-0.07, -0.45 + max(0, 5.82 + {up}) / 50 + max(0, {dome}))"},
        "grid": {"x": axis(-10, 15, 0.1 * coarsening), "y": axis(-10, 10, 0.1 * coarsening)},
        "boundaries": {
            "x": [{"type": "waves", "height": HEIGHT, "period": PERIOD}, {"type": "sponge", "width": 3}],
            "y": "wall",
        },
        "initial": {"surface": 0},
        "time": {"end": 40},
        "output": {
            "frames": 1,
            "average_from": 35,
            "fields": ["surface", "wave_height"],
            "gauges": gauges_at(x, y),
            "gauge_interval": 0.025,
        },
    }
    return {"shoal": job}


def assess(lab: Path, results: dict[str, Result], figure: Figure) -> list[Score]:
    section, x, y, measured = measurements(lab)
    computed = results["shoal"].statistics("mean_height") / HEIGHT
    *cuts, chart = panels(figure, 3, 3).flat
    for number, panel in enumerate(cuts, 1):
        name, place = ("y", y) if number <= 5 else ("x", x)
        panel.plot(place[section == number], measured[section == number], **{**MEASURED, "markersize": 7})
        panel.plot(place[section == number], computed[section == number], **COMPUTED)
        panel.set(xlabel=f"{name} (m)", ylabel="H / H0", ylim=(0, 2.5), title=f"section {number}")
    last = results["shoal"].fields().isel(time=-1)
    figure.colorbar(chart.pcolormesh(last.x, last.y, last.wave_height), label="Hm0 (m)")
    return [
        at_most(f"Height at {len(x)} points, RMS error / H0", rms(computed - measured), 0.14),
        agreement("Height", measured, computed),
        compare("Greatest height / H0", measured.max(), computed.max()),
    ]
