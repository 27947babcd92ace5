"""A long wave that floods a 1:50 model of Seaside, Oregon (Park, Cox, Lynett, Wiebe and Shin, 2013)."""

from pathlib import Path

import numpy as np
from common import (
    COMPUTED,
    MEASURED,
    PHYSICS,
    Job,
    Result,
    Score,
    axis,
    compare,
    gauges_at,
    mean_error,
    panels,
    read_csv,
)
from matplotlib.figure import Figure

TITLE = "Seaside"

START, END = 10, 35  # on the laboratory's clock; the water is still before
OFFSHORE = [18.618, 18.618], [0, 2.86]
STREET = {"B1": 9, "B4": 12, "B6": 14, "B9": 17}  # rows of positions.csv


def jobs(lab: Path, coarsening: float) -> dict[str, Job]:
    _, _, x, y = read_csv(lab / "seaside/positions.csv")
    bed = {"file": str(lab / "seaside/bed_mm.asc"), "units": "mm", "offset": -0.97}
    record = {"file": str(lab / "seaside/offshore.csv"), "column": 4, "time_offset": -START}
    job = {
        "model": {**PHYSICS, "bed": bed},
        "grid": {"x": axis(2.058, 43.608, 0.05 * coarsening), "y": axis(-13.196, 8.504, 0.05 * coarsening)},
        "boundaries": {"x": [{"type": "waves", "kind": "series", "elevation": record}, "wall"], "y": "wall"},
        "initial": {"surface": 0},
        "time": {"end": END - START},
        "output": {
            "frames": 1,
            "fields": ["h", "bed", "max_depth"],
            "gauges": gauges_at(*OFFSHORE) + gauges_at(x, y, fields=["h", "u"]),
            "gauge_interval": 0.02,
        },
    }
    return {"town": job}


def assess(lab: Path, results: dict[str, Result], figure: Figure) -> list[Score]:
    sea_clock, *sea = read_csv(lab / "seaside/offshore.csv")
    town = read_csv(lab / "seaside/town.csv")
    clock, *measured = town[:, town[0] <= END]
    time, at_third, _, *computed = results["town"].gauges()
    time = time + START
    (offshore, chart), *rows = panels(figure, 5, 2)
    offshore.plot(sea_clock, sea[4], **MEASURED)
    offshore.plot(time, at_third, **COMPUTED)
    offshore.set(xlim=(START, END), ylabel="surface (m)", title="WG3")
    last = results["town"].fields().isel(time=-1).sel(x=slice(31, None))
    figure.colorbar(chart.pcolormesh(last.x, last.y, last.max_depth.where(last.bed > 0)), label="greatest depth (m)")

    scores = [compare("Crest offshore, at WG3 (m)", sea[4].max(), at_third.max())]
    for row, (name, place) in zip(rows, STREET.items()):
        for panel, column, label in zip(row, (2 * place, 2 * place + 1), ("depth (m)", "velocity (m/s)")):
            panel.plot(clock, measured[column], **MEASURED)
            panel.plot(time, computed[column], **COMPUTED)
            panel.set(xlim=(clock[0], END), xlabel="t (s)", ylabel=label, title=name)
        depths = np.nanmax(measured[2 * place]), computed[2 * place].max()
        scores.append(compare(f"Greatest depth at {name} (m)", *depths))

    def peaks(records: list[np.ndarray]) -> list[np.ndarray]:
        depth, velocity = np.array(records[::2]), np.array(records[1::2])
        street = list(STREET.values())
        return [np.nanmax(values, axis=1) for values in (velocity[street], (depth * velocity**2)[street], depth)]

    labels = "velocity, mean of those four", "momentum flux, mean of those four", "depth, mean of all 31 places"
    for label, *pair in zip(labels, peaks(measured), peaks(computed)):
        scores.append(mean_error(f"Greatest {label}", *pair))
    return scores
