"""Waves from a rigid slide under water, on a slope of 15 degrees (Enet and Grilli, 2007)."""

from dataclasses import dataclass
from math import acosh, cos, radians, tan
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

TITLE = "Enet and Grilli's slide"

SLOPE, END = radians(15), 2.5
LENGTH, WIDTH, THICKNESS, CUT = 0.395, 0.680, 0.082, 0.717
FAR_GAUGES = {2: (1.469, 0.35), 3: (1.929, 0), 4: (1.929, 0.5)}


@dataclass
class Slide:
    start: float  # x of its top, where gauge 1 stands
    acceleration: float
    final_speed: float
    far_gauges: list[int]


# By the depth over its top at the start, in mm.
SLIDES = {
    61: Slide(0.551, 1.194, 1.696, [2, 3, 4]),
    120: Slide(0.765, 1.163, 2.024, [2, 4]),
    189: Slide(1.022, 1.207, 1.967, [2, 3, 4]),
}


def mound(centre: str) -> str:
    k = 2 * acosh(1 / CUT)
    return f"{THICKNESS / (1 - CUT)} * max(0, sech({k / LENGTH} * (x - ({centre}))) * sech({k / WIDTH} * y) - {CUT})"


def tank(slide: Slide, coarsening: float) -> Job:
    """The half on one side of the slide's path."""
    rate = slide.acceleration / slide.final_speed
    centre = f"{slide.start} + {cos(SLOPE) * slide.final_speed / rate} * ln(cosh({rate} * t))"
    at_rest = mound(str(slide.start))
    return {
        "model": {
            **PHYSICS,
            "bed": f"max(-1.5, -x * {tan(SLOPE)}) + {at_rest}",
            "bed_motion": f"y < {WIDTH / 2} ? {mound(centre)} - {at_rest} : 0",
        },
        "grid": {"x": axis(-0.3, 6, 0.02 * coarsening), "y": axis(0, 1.8, 0.02 * coarsening)},
        "boundaries": {"x": ["wall", "open"], "y": "wall"},
        "initial": {"surface": 0},
        "time": {"end": END},
        "output": {
            "frames": 5,
            "gauges": gauges_at(*zip((slide.start, 0), *(FAR_GAUGES[gauge] for gauge in slide.far_gauges))),
            "gauge_interval": 0.005,
        },
    }


def jobs(_lab: Path, coarsening: float) -> dict[str, Job]:
    return {f"d{depth}": tank(slide, coarsening) for depth, slide in SLIDES.items()}


def assess(lab: Path, results: dict[str, Result], figure: Figure) -> list[Score]:
    scores = []
    for column, (depth, slide) in zip(panels(figure, 4, 3).T, SLIDES.items()):
        clock, *runs = read_csv(lab / f"enet_grilli/d{depth}.csv")
        measured = (np.add(runs[::2], runs[1::2]) / 2)[:, clock <= END]
        time, *metres = results[f"d{depth}"].gauges()
        computed = 1000 * np.array(metres)
        for gauge, seen, record in zip([1, *slide.far_gauges], measured, computed):
            column[gauge - 1].plot(clock[clock <= END], seen, **MEASURED)
            column[gauge - 1].plot(time, record, **COMPUTED)
            column[gauge - 1].set(xlabel="t (s)", ylabel="surface (mm)", title=f"d = {depth} mm, gauge {gauge}")
        for gauge in FAR_GAUGES.keys() - slide.far_gauges:
            column[gauge - 1].set_axis_off()
        scores.append(compare(f"{depth} mm deep, trough over the slide (mm)", -measured[0].min(), -computed[0].min()))
        heights = np.ptp(measured[1:], axis=1), np.ptp(computed[1:], axis=1)
        scores.append(mean_error(f"{depth} mm deep, height offshore, mean of {len(slide.far_gauges)} gauges", *heights))
    return scores
