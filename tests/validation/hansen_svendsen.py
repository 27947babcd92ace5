"""Height and set-up of regular waves that break on a 1:34.26 beach (Hansen and Svendsen, 1979)."""

from dataclasses import dataclass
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
    axis,
    compare,
    gauges_at,
    last_periods,
    panels,
    read_csv,
)
from matplotlib.figure import Figure

TITLE = "Hansen and Svendsen's beach"


@dataclass
class Waves:
    test: str
    period: float
    height: float  # as measured at the toe


WAVES = {"Plunging": Waves("031041", 3.333, 0.0411), "Spilling": Waves("061071", 1.667, 0.0686)}


def measurements(lab: Path, waves: Waves) -> np.ndarray:
    return read_csv(lab / f"hansen_svendsen/test_{waves.test}.csv")


def flume(lab: Path, waves: Waves, coarsening: float) -> Job:
    return {
        "model": {**PHYSICS, "bed": "-0.36 + max(x, 0) / 34.26"},
        "grid": {"x": axis(-10, 14, 0.025 * coarsening)},
        "boundaries": {"x": [{"type": "waves", "height": waves.height, "period": waves.period}, "wall"]},
        "initial": {"surface": 0},
        "time": {"end": 80},
        "output": {"frames": 1, "gauges": gauges_at(measurements(lab, waves)[0]), "gauge_interval": 0.01},
    }


def jobs(lab: Path, coarsening: float) -> dict[str, Job]:
    return {name: flume(lab, waves, coarsening) for name, waves in WAVES.items()}


def assess(lab: Path, results: dict[str, Result], figure: Figure) -> list[Score]:
    scores = []
    for (above, below), (name, waves) in zip(panels(figure, 2, 2).T, WAVES.items()):
        x, measured_heights, measured_levels = measurements(lab, waves)
        time, *records = results[name].gauges()
        periods = np.array([last_periods(time, record, waves.period, 6) for record in records])
        heights, levels = np.ptp(periods, axis=2).mean(axis=1), periods.mean(axis=(1, 2))
        levels += measured_levels[0] - levels[0]  # the flume kept its volume, which an open edge does not
        above.plot(x, measured_heights, **{**MEASURED, "markersize": 7})
        above.plot(x, heights, **COMPUTED)
        above.set(ylabel="height (m)", title=name)
        below.plot(x, measured_levels, **{**MEASURED, "markersize": 7})
        below.plot(x, levels, **COMPUTED)
        below.set(xlabel="x (m)", ylabel="mean level (m)")
        scores += [
            agreement(f"{name}, height", measured_heights, heights, 0.93),
            compare(f"{name}, greatest height (m)", measured_heights.max(), heights.max()),
            compare(f"{name}, height at the innermost gauge (m)", measured_heights[-1], heights[-1]),
            agreement(f"{name}, mean level", measured_levels, levels),
        ]
    return scores
