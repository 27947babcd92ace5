"""A solitary wave that breaks on a shelf with an island (Swigler and Lynett, 2009)."""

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
    mean_error,
    panels,
    read_csv,
)
from matplotlib.figure import Figure

TITLE = "Swigler and Lynett's shelf"

GAUGES = [7.5, 13, 21, 7.5, 13, 21, 25, 25, 25], [0, 0, 0, 5, 5, 5, 0, 5, 10]
METERS = [13, 21, 21], [0, 0, -5]
FIRST_CREST, END = 3.62, 20  # on the laboratory's clock


def jobs(lab: Path, coarsening: float) -> dict[str, Job]:
    job = {
        "model": {**PHYSICS, "bed": {"file": str(lab / "osu_shelf/bed.asc")}},
        "grid": {"x": axis(-9, 44.6, 0.1 * coarsening), "y": axis(-13, 13, 0.1 * coarsening)},
        "boundaries": {"x": "wall", "y": "wall"},
        "initial": {"surface": 0, "solitons": [{"x": 0, "amplitude": 0.39}]},
        "time": {"end": END - 1},
        "output": {
            "frames": 10,
            "gauges": gauges_at(*GAUGES) + gauges_at(*METERS, fields=["u"]),
            "gauge_interval": 0.02,
        },
    }
    return {"shelf": job}


def assess(lab: Path, results: dict[str, Result], figure: Figure) -> list[Score]:
    clock, *levels = read_csv(lab / "osu_shelf/gauges.csv")
    _, *velocities = read_csv(lab / "osu_shelf/velocities.csv")
    time, *records = results["shelf"].gauges()
    time = time + FIRST_CREST - time[np.argmax(records[0])]
    measured = np.array(levels + velocities[::2])[:, clock <= END]
    clock = clock[clock <= END]
    computed = np.array([np.interp(clock, time, record) for record in records])
    names = [f"surface at WG{n + 1} (m)" for n in range(9)] + [f"u at {meter} (m/s)" for meter in "ABC"]
    for panel, name, seen, record in zip(panels(figure, 4, 3).flat, names, measured, computed):
        panel.plot(clock, seen, **MEASURED)
        panel.plot(clock, record, **COMPUTED)
        panel.set(xlabel="t (s)", title=name)
    read = np.isfinite(measured[9:])
    crests, on_shelf = np.array([measured[:9], computed[:9]]).max(axis=2), np.greater(GAUGES[0], 17)
    return [
        mean_error("Crest before the island, mean of four gauges", *crests[:, ~on_shelf]),
        mean_error("Crest of the bore behind it, mean of five", *crests[:, on_shelf]),
        agreement("Level at all nine", measured[:9], computed[:9]),
        compare("Highest velocity in front of the island (m/s)", np.nanmax(measured[9]), computed[9].max()),
        agreement("Velocity at three meters", measured[9:][read], computed[9:][read]),
    ]
