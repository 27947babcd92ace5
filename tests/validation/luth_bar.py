"""Regular waves over a submerged bar, cases A and C (Luth, Klopman and Kitou, 1994)."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from common import COMPUTED, MEASURED, PHYSICS, Job, Result, Score, at_most, axis, gauges_at, panels, read_csv, rms
from matplotlib.figure import Figure

TITLE = "Luth's bar"

GAUGES = [2, 4, 10.5, 12.5, 13.5, 14.5, 15.7, 17.3, 19, 21]
STEADY = 51  # s


@dataclass
class Waves:
    period: float
    height: float
    target: float
    known_error: float = 0  # they cross the bar too fast: see docs/validation.md


WAVES = {"A": Waves(2.02, 0.020, 0.4), "C": Waves(1.01, 0.041, 0.55, 0.72)}


def flume(waves: Waves, coarsening: float) -> Job:
    maker = {"type": "waves", "height": waves.height, "period": waves.period}
    return {
        "model": {**PHYSICS, "bed": "-0.4 + max(0, min((x - 6) / 20, 0.3, (17 - x) / 10))"},
        "grid": {"x": axis(0, 34, 0.02 * coarsening)},
        "boundaries": {"x": [maker, {"type": "sponge", "width": 9}]},
        "initial": {"surface": 0},
        "time": {"end": 60},
        "output": {"frames": 1, "gauges": gauges_at(GAUGES), "gauge_interval": 0.01},
    }


def jobs(_lab: Path, coarsening: float) -> dict[str, Job]:
    return {name: flume(waves, coarsening) for name, waves in WAVES.items()}


def errors_of(lab: Path, name: str, result: Result, column: np.ndarray) -> list[float]:
    place, clock, measured = read_csv(lab / f"luth_bar/case_{name}.csv")
    time, *computed = result.gauges()

    def error(gauge: int, shift: float) -> float:
        here = place == GAUGES[gauge]
        return rms(np.interp(clock[here] + shift, time, computed[gauge]) - measured[here]) / measured[here].std()

    shift = min(STEADY + np.linspace(0, WAVES[name].period, 1001), key=lambda trial: error(0, trial))
    for panel, x, surface in zip(column, GAUGES, computed):
        panel.plot(clock[place == x], measured[place == x], **MEASURED)
        panel.plot(time - shift, surface, **COMPUTED)
        panel.set(xlim=(0, 4.2), xlabel="t (s)", ylabel="surface (m)", title=f"{name}, x = {x} m")
    return [error(gauge, shift) for gauge in range(len(GAUGES))]


def assess(lab: Path, results: dict[str, Result], figure: Figure) -> list[Score]:
    scores = []
    for column, (name, waves) in zip(panels(figure, len(GAUGES), 2).T, WAVES.items()):
        errors = errors_of(lab, name, results[name], column)
        scores.append(at_most(f"{name}, RMS error / RMS signal, mean of ten gauges", np.mean(errors)))
        scores.append(at_most(f"{name}, the worst gauge, at {GAUGES[np.argmax(errors)]} m", max(errors), waves.target))
        scores[-1].excused = max(errors) <= waves.known_error
    return scores
