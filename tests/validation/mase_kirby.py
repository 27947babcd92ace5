"""A random sea that shoals and breaks on a 1:20 beach (Mase and Kirby, 1992, run 2)."""

from pathlib import Path

import numpy as np
from common import (
    COMPUTED,
    MEASURED,
    PHYSICS,
    Job,
    Result,
    Score,
    at_most,
    axis,
    compare,
    gauges_at,
    panels,
    read_csv,
    rms,
)
from matplotlib.figure import Figure

TITLE = "Mase and Kirby's beach"

SPIN_UP, END = 20, 749.95
KNOWN_ERROR = 0.35  # short waves shoal too high: see docs/validation.md


def jobs(lab: Path, coarsening: float) -> dict[str, Job]:
    _, x, *_ = read_csv(lab / "mase_kirby/statistics.csv")
    record = {"file": str(lab / "mase_kirby/gauges.csv"), "column": 2, "units": "cm"}
    job = {
        "model": {**PHYSICS, "bed": "-0.47 + x / 20"},
        "grid": {"x": axis(0, 11, 0.02 * coarsening)},
        "boundaries": {"x": [{"type": "waves", "kind": "series", "elevation": record}, "wall"]},
        "initial": {"surface": 0},
        "time": {"end": END},
        "output": {"frames": 1, "average_from": SPIN_UP, "gauges": gauges_at(x), "gauge_interval": 0.05},
    }
    return {"beach": job}


def assess(lab: Path, results: dict[str, Result], figure: Figure) -> list[Score]:
    depths, x, _, _, skewness, asymmetry, *_ = read_csv(lab / "mase_kirby/statistics.csv")
    clock, *centimetres = read_csv(lab / "mase_kirby/gauges.csv")
    records = np.array(centimetres)[:, clock >= SPIN_UP] / 100
    shapes = {"skewness": skewness, "asymmetry": asymmetry}
    measured = {"hm0": 4 * records.std(axis=1), "mean": records.mean(axis=1), **shapes}
    computed = {name: results["beach"].statistics(name) for name in measured}
    for panel, name in zip(panels(figure, 2, 2).flat, measured):
        panel.plot(x, measured[name], **{**MEASURED, "markersize": 7})
        panel.plot(x, computed[name], **COMPUTED)
        panel.set(xlabel="x (m)", ylabel=name)

    def height(gauge: int, remark: str, tolerance: float | None) -> Score:
        quantity = f"Hm0 in {100 * depths[gauge]:g} cm of water, {remark} (m)"
        return compare(quantity, measured["hm0"][gauge], computed["hm0"][gauge], tolerance)

    errors = np.abs(computed["hm0"] / measured["hm0"] - 1)[:-1]
    worst = height(np.argmax(errors), "the worst of 11 gauges", 0.10)
    worst.excused = errors.max() <= KNOWN_ERROR
    return [
        worst,
        height(-1, "at the edge of the swash", None),
        *(at_most(f"{name.title()}, RMS error", rms(computed[name] - measured[name])) for name in shapes),
    ]
