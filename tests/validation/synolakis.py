"""Solitary waves running up a 1:19.85 beach (Synolakis, 1987). x points offshore from the shoreline."""

from dataclasses import dataclass
from math import acosh, sqrt
from pathlib import Path

import numpy as np
from common import COMPUTED, GRAVITY, MEASURED, PHYSICS, Job, Result, Score, axis, compare, panels, read_rows
from matplotlib.figure import Figure

TITLE = "Synolakis' beach"

COTANGENT = 19.85


@dataclass
class Wave:
    height: float  # over the depth
    depth: float
    profile_times: list[int]  # in units of sqrt(depth / g)
    tolerance: float


WAVES = {"0_0185": Wave(0.0185, 0.30, [30, 40, 50, 60, 70], 0.10), "0_3": Wave(0.3, 0.15, [15, 20, 25, 30], 0.20)}


def beach(wave: Wave, coarsening: float) -> Job:
    depth, unit_time = wave.depth, sqrt(wave.depth / GRAVITY)
    gamma = sqrt(3 * wave.height / 4)
    crest = depth * (COTANGENT + acosh(sqrt(20)) / gamma)
    surface = f"{wave.height * depth} * sech({gamma / depth} * (x - {crest}))^2"
    return {
        "model": {**PHYSICS, "bed": f"max({-depth}, -x / {COTANGENT})"},
        "grid": {"x": axis(-20 * depth, 80 * depth, depth / 20 * coarsening)},
        "boundaries": {"x": ["wall", "open"]},
        "initial": {"surface": surface, "u": f"{-1 / unit_time} * {surface}"},
        "time": {"end": 70 * unit_time},
        "output": {"frames": 70, "fields": ["h", "surface", "bed"]},
    }


def jobs(_lab: Path, coarsening: float) -> dict[str, Job]:
    return {name: beach(wave, coarsening) for name, wave in WAVES.items()}


def assess(lab: Path, results: dict[str, Result], figure: Figure) -> list[Score]:
    heights, run_ups, _ = read_rows(lab / "synolakis/Lab_runup.txt")
    scores = []
    for column, (name, wave) in zip(panels(figure, 5, 2).T, WAVES.items()):
        fields = results[name].fields()
        for panel, time in zip(column, wave.profile_times):
            frame = fields.isel(time=time)
            x, measured = read_rows(lab / f"synolakis/Case{name}.t={time}")
            panel.plot(x, measured, **MEASURED)
            panel.plot(frame.x / wave.depth, frame.surface.where(frame.h > 0) / wave.depth, **COMPUTED)
            panel.set(xlim=(x.min() - 3, 20), ylim=panel.get_ylim(), xlabel="x / d", ylabel="surface / d")
            panel.set_title(f"H/d = {wave.height}, t = {time}")
            panel.fill_between(frame.x / wave.depth, -1, frame.bed / wave.depth, color="tan")
        for unused in column[len(wave.profile_times) :]:
            unused.set_axis_off()
        measured_run_up = run_ups[np.abs(heights / wave.height - 1) <= 0.03].mean()
        run_up = (results[name].summary()["run_up"] or 0) / wave.depth
        scores.append(compare(f"Run-up / depth, H/d = {wave.height}", measured_run_up, run_up, wave.tolerance))
    return scores
