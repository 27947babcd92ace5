"""Solitary waves around a conical island (Briggs, Synolakis, Harkins and Green, 1995)."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from common import COMPUTED, MEASURED, PHYSICS, Job, Result, Score, axis, compare, mean_error, panels, read_rows
from matplotlib.figure import Figure

TITLE = "Conical island"

DEPTH, CENTRE = 0.32, (12.96, 13.80)
GAUGES = {6: (9.36, 13.80), 9: (10.36, 13.80), 16: (12.96, 11.22), 22: (15.56, 13.80)}


@dataclass
class Wave:
    offshore_x: float  # of gauges 1 to 4
    offshore_time: float  # when the crest passed them
    file: str


WAVES = {"B": Wave(6.82, 28.32, "ts2b.txt"), "C": Wave(7.56, 27.80, "ts2cnew1.txt")}


def read_records(lab: Path, wave: Wave) -> tuple[np.ndarray, list[np.ndarray]]:
    """The clock, and gauges 1, 2, 3, 4, 6, 9, 16 and 22, each less its reading at rest."""
    clock, *records = read_rows(lab / "conical_island" / wave.file)
    return clock, [record - record[clock <= 22].mean() for record in records]


def incident_height(lab: Path, wave: Wave) -> float:
    """The mean crest at the four offshore gauges, which are not scored."""
    clock, records = read_records(lab, wave)
    return float(np.mean([record[abs(clock - wave.offshore_time) <= 1].max() for record in records[:4]]))


def basin(wave: Wave, height: float, coarsening: float) -> Job:
    """The half of the basin on one side of the line of symmetry, out to where no echo returns in time."""
    radius = f"sqrt((x - {CENTRE[0]})^2 + (y - {CENTRE[1]})^2)"
    places = {"offshore": (wave.offshore_x, 13.05), **GAUGES}
    return {
        "model": {**PHYSICS, "bed": f"min(0.625, max(0, (3.6 - {radius}) / 4)) - {DEPTH}"},
        "grid": {"x": axis(0, 21, 0.05 * coarsening), "y": axis(4.8, CENTRE[1], 0.05 * coarsening)},
        "boundaries": {"x": "open", "y": "wall"},
        "initial": {"surface": 0, "solitons": [{"x": 5, "amplitude": height}]},
        "time": {"end": 11},
        "output": {
            "frames": 11,
            "fields": ["h", "surface", "bed", "max_surface"],
            "gauges": [{"name": f"g{name}", "x": x, "y": y} for name, (x, y) in places.items()],
        },
    }


def jobs(lab: Path, coarsening: float) -> dict[str, Job]:
    return {name: basin(wave, incident_height(lab, wave), coarsening) for name, wave in WAVES.items()}


def run_up_around(result: Result, angles: np.ndarray) -> np.ndarray:
    """The highest water on land within 2.5 degrees of each angle, which is 0 towards the wave maker."""
    last = result.fields().isel(time=-1)
    on_land = last.max_surface.where(last.bed > 0)
    bearing = np.degrees(np.arctan2(CENTRE[1] - last.y, CENTRE[0] - last.x))
    return np.array([float(on_land.where(abs(bearing - angle) <= 2.5).max()) for angle in angles])


def assess(lab: Path, results: dict[str, Result], figure: Figure) -> list[Score]:
    scores = []
    for column, (name, wave) in zip(panels(figure, 5, 2).T, WAVES.items()):
        clock, records = read_records(lab, wave)
        time, offshore, *computed = results[name].gauges()
        time = time + wave.offshore_time - time[np.argmax(offshore)]
        measured_crests, crests = [], []
        for panel, gauge, measured, surface in zip(column, GAUGES, records[4:], computed):
            measured_crests.append(measured[clock <= time[-1]].max())
            crests.append(np.nanmax(surface))
            scores.append(compare(f"{name}, crest at gauge {gauge} (m)", measured_crests[-1], crests[-1]))
            panel.plot(clock, measured, **MEASURED)
            panel.plot(time, surface, **COMPUTED)
            panel.set(xlim=(time[0], time[-1]), xlabel="t (s)", ylabel="surface (m)", title=f"{name}, gauge {gauge}")
        scores.append(mean_error(f"{name}, mean of the four", measured_crests, crests, 0.15))

        angles, _, _, run_ups, _ = read_rows(lab / f"conical_island/alternate_runup/case{name}.csv")
        computed_run_ups = run_up_around(results[name], angles)
        for side, index in ("at the front", angles.argmin()), ("in the lee", angles.argmax()):
            scores.append(compare(f"{name}, run-up {side} (m)", run_ups[index], computed_run_ups[index]))
        scores.append(mean_error(f"{name}, run-up, mean of {len(angles)} directions", run_ups, computed_run_ups))
        column[4].plot(angles, run_ups, **{**MEASURED, "markersize": 7})
        column[4].plot(angles, computed_run_ups, **COMPUTED)
        column[4].set(xlabel="degrees from the front", ylabel="run-up (m)", ylim=(0, None))
    return scores
