"""Run-up on a 1:400 model of the coast at Monai (Matsuyama and Tanaka, 2001), from its own files."""

from pathlib import Path

import numpy as np
from common import COMPUTED, MEASURED, PHYSICS, Job, Result, Score, axis, compare, panels, read_rows
from matplotlib.figure import Figure

TITLE = "Monai valley"

END = 25
GAUGES = {5: (4.521, 1.196), 7: (4.521, 1.696), 9: (4.521, 2.196)}
GULLY, GULLY_RADIUS = (5.1575, 1.88), 0.15


def jobs(lab: Path, coarsening: float) -> dict[str, Job]:
    # The header says xllcorner, but the file's first value lies at x = y = 0.
    bed = {"file": str(lab / "monai/Benchmark_2_Bathymetry.asc"), "registration": "center"}
    waves = {"type": "waves", "kind": "series", "elevation": {"file": str(lab / "monai/Benchmark_2_input.txt")}}
    job = {
        "model": {**PHYSICS, "bed": bed},
        "grid": {"x": axis(0, 5.488, 0.014 * coarsening), "y": axis(0, 3.402, 0.014 * coarsening)},
        "boundaries": {"x": [waves, "wall"], "y": "wall"},
        "initial": {"surface": 0},
        "time": {"end": END},
        "output": {
            "frames": END,
            "fields": ["h", "surface", "bed", "max_surface"],
            "gauges": [{"name": f"ch{name}", "x": x, "y": y} for name, (x, y) in GAUGES.items()],
        },
    }
    return {"valley": job}


def assess(lab: Path, results: dict[str, Result], figure: Figure) -> list[Score]:
    clock, *centimetres = read_rows(lab / "monai/output_ch5-7-9.txt")
    time, *computed = results["valley"].gauges()
    *histories, chart = panels(figure, 2, 2).flat
    figure.set_figheight(8)
    scores = []
    for panel, gauge, record, surface in zip(histories, GAUGES, centimetres, computed):
        measured = record[clock <= END] / 100
        scores.append(compare(f"Highest level at gauge {gauge} (m)", measured.max(), np.nanmax(surface), 0.15))
        panel.plot(clock[clock <= END], measured, **MEASURED)
        panel.plot(time, surface, **COMPUTED)
        panel.set(xlabel="t (s)", ylabel="surface (m)", title=f"gauge {gauge}")

    last = results["valley"].fields().isel(time=-1)
    in_gully = (last.bed > 0) & (np.hypot(last.x - GULLY[0], last.y - GULLY[1]) <= GULLY_RADIUS)
    run_up = float(last.max_surface.where(in_gully).max())
    met = 0.07 <= run_up <= 0.11
    scores.append(Score("Run-up in the gully (m)", "0.08 to 0.10", f"{run_up:.3f}", "", "0.07 to 0.11", met))

    figure.colorbar(chart.pcolormesh(last.x, last.y, last.max_surface), label="highest surface (m)")
    chart.contour(last.x, last.y, last.bed, [0], colors="white", linewidths=0.6)
    chart.plot(*np.transpose([*GAUGES.values(), GULLY]), "r+")
    chart.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    return scores
