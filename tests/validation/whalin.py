"""Harmonics of waves focused by a semicircular shoal (Whalin, 1971)."""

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
    last_periods,
    panels,
    read_csv,
    rms,
)
from matplotlib.figure import Figure

TITLE = "Whalin's shoal"

WIDTH = 6.096
AMPLITUDES = {1: 0.0195, 2: 0.0075, 3: 0.0068}  # by period
PLACES = np.arange(0, 25.1, 0.25)


def tank(period: int, coarsening: float) -> Job:
    """The half on one side of the centre line."""
    maker = {"type": "waves", "height": 2 * AMPLITUDES[period], "period": period}
    return {
        "model": {**PHYSICS, "bed": f"-0.4572 + min(0.3048, max(0, x - 10.67 + sqrt(y * ({WIDTH} - y))) / 25)"},
        "grid": {"x": axis(-2, 36, 0.05 * coarsening), "y": axis(0, WIDTH / 2, 0.1 * coarsening)},
        "boundaries": {"x": [maker, {"type": "sponge", "width": 8}], "y": "wall"},
        "initial": {"surface": 0},
        "time": {"end": 54},
        "output": {"frames": 1, "gauges": gauges_at(PLACES, WIDTH / 2), "gauge_interval": period / 50},
    }


def jobs(_lab: Path, coarsening: float) -> dict[str, Job]:
    return {f"{period}s": tank(period, coarsening) for period in AMPLITUDES}


def assess(lab: Path, results: dict[str, Result], figure: Figure) -> list[Score]:
    scores = []
    for panel, (period, amplitude) in zip(panels(figure, 3, 1).flat, AMPLITUDES.items()):
        time, *records = results[f"{period}s"].gauges()
        waves = [last_periods(time, record, period, 4).mean(axis=0) for record in records]
        harmonics = 2 * np.abs(np.fft.rfft(waves, norm="forward")).T
        order, x, measured = read_csv(lab / f"whalin/period_{period}s.csv")
        computed = np.array([np.interp(place, PLACES, harmonics[int(n)]) for n, place in zip(order, x)])
        for n in np.unique(order).astype(int):
            panel.plot(x[order == n], measured[order == n], **{**MEASURED, "marker": " o^s"[n]})
            panel.plot(PLACES, harmonics[n], **COMPUTED)
        panel.set(xlabel="x (m)", ylabel="amplitude (m)", title=f"period {period} s")
        scores.append(at_most(f"{period} s, harmonics, RMS error / a0", rms(computed - measured) / amplitude))
        peaks = measured[order == 2].max(), computed[order == 2].max()
        scores.append(compare(f"{period} s, greatest second harmonic (m)", *peaks))
    return scores
