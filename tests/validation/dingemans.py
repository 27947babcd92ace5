"""Regular waves over a submerged bar (Dingemans, 1994)."""

from pathlib import Path

import numpy as np
from common import COMPUTED, MEASURED, PHYSICS, Job, Result, Score, at_most, axis, panels, read_rows
from matplotlib.figure import Figure

TITLE = "Dingemans' bar"

DEPTH, HEIGHT, PERIOD = 0.8, 0.04, 2.02 * 2**0.5
GAUGES = [3.04, 9.44, 20.04, 26.04, 30.44, 37.04]
WINDOWS = [(20, 30), (25, 35), (35, 45), (40, 50), (45, 55), (50, 60)]  # those of Ranocha and Ricchiuto


def jobs(_lab: Path, coarsening: float) -> dict[str, Job]:
    bar = "0.6 * max(0, min((x - 11.01) / 12.03, 1, (33.07 - x) / 6.03))"
    job = {
        "model": {**PHYSICS, "bed": bar},
        "grid": {"x": axis(0, 60, 0.04 * coarsening)},
        "boundaries": {"x": [{"type": "waves", "height": HEIGHT, "period": PERIOD}, {"type": "sponge", "width": 15}]},
        "initial": {"surface": DEPTH},
        "time": {"end": 62},
        "output": {"frames": 31, "gauges": [{"name": f"x{i + 1}", "x": x} for i, x in enumerate(GAUGES)]},
    }
    return {"bar": job}


def assess(lab: Path, results: dict[str, Result], figure: Figure) -> list[Score]:
    clock, *measured = read_rows(lab / "dingemans/Dingemans.csv")
    time, *computed = results["bar"].gauges()

    def error(gauge: int, shift: float) -> float:
        window = (clock >= WINDOWS[gauge][0]) & (clock <= WINDOWS[gauge][1])
        signal = measured[gauge][window]
        difference = np.interp(clock[window], time + shift, computed[gauge]) - signal
        return float(np.linalg.norm(difference) / np.linalg.norm(signal - DEPTH))

    shift = min(np.linspace(-PERIOD / 2, PERIOD / 2, 2001), key=lambda trial: error(0, trial))
    scores = []
    for gauge, panel in enumerate(panels(figure, 3, 2).flat):
        panel.plot(clock, measured[gauge] - DEPTH, **MEASURED)
        panel.plot(time + shift, computed[gauge] - DEPTH, **COMPUTED)
        panel.set(xlim=WINDOWS[gauge], xlabel="t (s)", ylabel="surface (m)", title=f"x = {GAUGES[gauge]} m")
        scores.append(at_most(f"Gauge {gauge + 1}, RMS error / RMS signal", error(gauge, shift), 0.3))
    return scores
