"""Vortices shed by a submerged island in a steady current (Lloyd and Stansby, 1997, test SB4_02)."""

from pathlib import Path

import numpy as np
from common import COMPUTED, MEASURED, PHYSICS, Job, Result, Score, axis, compare, gauges_at, panels, read_csv
from matplotlib.figure import Figure

TITLE = "Lloyd and Stansby's island"

DEPTH, SPEED = 0.054, 0.115
STEADY, END = 100, 180


def jobs(_lab: Path, coarsening: float) -> dict[str, Job]:
    job = {
        "model": {**PHYSICS, "bed": f"{-DEPTH} + 0.049 * min(1, max(0, (0.375 - hypot(x - 5, y)) / 0.35))"},
        "grid": {"x": axis(0, 9.75, 0.02 * coarsening), "y": axis(-0.76, 0.76, 0.02 * coarsening)},
        "boundaries": {
            "x": [{"type": "inflow", "discharge": DEPTH * SPEED}, {"type": "level", "elevation": 0}],
            "y": "wall",
        },
        # A perfectly even flow would stay symmetric, and shed nothing.
        "initial": {"surface": 0, "u": SPEED, "v": "0.01 * exp(-((x - 5.6)^2 + y^2) / 0.04)"},
        "time": {"end": END},
        "output": {
            "frames": 1,
            "fields": ["u", "v", "vorticity"],
            "gauges": gauges_at(6.02, [0, 0.27], fields=["u", "v"]),
            "gauge_interval": 0.1,
        },
    }
    return {"wake": job}


def period_of(record: np.ndarray, interval: float) -> float:
    """At the peak of the spectrum."""
    size = 1 << 16
    return size * interval / max(1, np.argmax(np.abs(np.fft.rfft(record - record.mean(), size))))


def assess(lab: Path, results: dict[str, Result], figure: Figure) -> list[Score]:
    gauges = results["wake"].gauges()
    time, *computed = gauges[:, gauges[0] >= STEADY]
    *histories, chart, unused = panels(figure, 3, 2).flat
    scores = []
    for panel, (point, name), record in zip(histories, [(1, "u"), (1, "v"), (2, "u"), (2, "v")], computed):
        clock, readings = read_csv(lab / f"lloyd_stansby/point{point}_{name}.csv")
        measured = np.interp(np.arange(clock[0], clock[-1], 0.1), clock, readings)
        panel.plot(clock, readings, **MEASURED)
        panel.plot(time - STEADY, record, **COMPUTED)
        panel.set(xlabel="t (s)", ylabel=f"{name} (m/s)", title=f"point {point}")
        if name == "u":
            scores.append(compare(f"Point {point}, mean of u (m/s)", measured.mean(), record.mean()))
        else:
            scores.append(compare(f"Point {point}, standard deviation of v (m/s)", measured.std(), record.std()))
        if (point, name) == (1, "v"):
            scores.append(compare("Period of shedding (s)", period_of(measured, 0.1), period_of(record, 0.1)))
    last = results["wake"].fields().isel(time=-1).sel(x=slice(4, None))
    figure.colorbar(chart.pcolormesh(last.x, last.y, last.vorticity, cmap="RdBu", vmin=-1, vmax=1), label="vorticity")
    unused.set_axis_off()
    return scores
