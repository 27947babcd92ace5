"""The paper's claim: on the dam break, `splitting` needs 768,000 cells to match `imex` on 8000.

Usage: claim.py SHORTENING...

A shortening divides the channel's length and the run's duration, and keeps the size of the cells. 1 is the whole case.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
from jobs import OUT, Result, example, solve

CELLS = 8000
CLAIMED = 96  # times as many cells
CONVERGED = 12  # imex on this many times the cells has about 1 % of its error


def dam(shortening: int, method: str, factor: int) -> Result:
    job = example("dam")
    job["grid"]["x"] = {"min": -300 / shortening, "max": 300 / shortening, "cells": CELLS // shortening * factor}
    job["time"]["end"] /= shortening
    job["scheme"] |= {"method": method} | ({"cfl": 0.8} if method == "splitting" else {})
    return solve(f"claim-{shortening}-{method}-{factor}", job, ["h"])


def compare(shortening: int, plot: plt.Axes) -> None:
    """Every run is averaged over the cells of the coarsest. The bore is what lies beyond half the front's distance,
    clear of the step that stays where the dam's water ends."""
    runs = [dam(shortening, *each) for each in (("imex", CONVERGED), ("imex", 1), ("splitting", CLAIMED))]
    x = runs[1]["x"]
    converged, *depths = (run["h"].reshape(len(x), -1).mean(axis=1) for run in runs)
    bore = x > 100 / shortening
    crests = [h[bore].max() - converged[bore].max() for h in depths]
    errors = [np.sqrt(np.mean((h - converged)[bore] ** 2)) for h in depths]
    cells = [f"{len(x)} and {len(x) * CLAIMED}", *(f"{crest:+.4f}" for crest in crests)]
    cells += [*(f"{error:.4f}" for error in errors), f"{runs[2].cpu:.0f} s, {runs[2].cpu / runs[1].cpu:.0f} times"]
    print(f"| 1/{shortening} | {' | '.join(cells)} |", flush=True)
    plot.plot(x, converged, color="0.75", linewidth=3, label="converged")
    for h, method, factor, style in zip(depths, ("imex", "splitting"), (1, CLAIMED), ("-", "--")):
        plot.plot(x, h, style, linewidth=1, label=f"{method}, {len(x) * factor} cells")
    plot.set(xlim=(100 / shortening, 200 / shortening + 4), xlabel="x (m)", ylabel="h (m)")
    plot.legend(loc="upper right")


def main(shortenings: list[int]) -> None:
    if not shortenings or any(shortening < 1 or CELLS % (2 * shortening) for shortening in shortenings):
        raise SystemExit(f"Give shortenings that divide {CELLS // 2}, such as 40 20 10, or 1 for the whole case.")
    print("| Length | Cells | Crest, `imex` | Crest, `splitting` | RMS, `imex` | RMS, `splitting` | CPU, `splitting` |")
    print("| --- " * 7 + "|")
    figure, plots = plt.subplots(len(shortenings), figsize=(11, 3 * len(shortenings)), squeeze=False, layout="tight")
    for shortening, (plot,) in zip(shortenings, plots):
        compare(shortening, plot)
    figure.savefig(OUT / "claim.png")
    print(f"The figure is {OUT / 'claim.png'}")


if __name__ == "__main__":
    main([int(word) for word in sys.argv[1:]])
