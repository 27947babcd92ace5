"""What forcing adds to the time of a step, on one thread."""

import sys

from runs import Job, best_of, report, run, run_parts


def beach(cells: int, end: float) -> Job:
    """Cells of 2 m, with about 46 of them in a 10 s wave. A gentle swell keeps the whole basin moving."""
    side = 2 * cells
    axis = {"min": 0, "max": side, "cells": cells}
    bed = f"max(-10, (x - {0.95 * side}) / 50)"
    return {
        "model": {"type": "sgn", "bed": bed, "manning": 0.02, "breaking": True, "dispersion_alpha": 1.159},
        "grid": {"x": axis, "y": axis},
        "boundaries": {"x": "wall", "y": "periodic"},
        "initial": {"surface": "0.1 * sin(x / 15)"},
        "time": {"end": end},
        "output": {"frames": 1, "fields": ["surface"]},
    }


def added_time(plain: Job, forced: Job, rounds: int) -> float:
    trials = {"plain": lambda: run(plain), "forced": lambda: run(forced)}
    best = best_of(rounds, trials, lambda cost: cost.cpu)
    return (best["forced"].cpu / best["forced"].summary["steps"]) / (best["plain"].cpu / best["plain"].summary["steps"])


def sea(cells: int = 1000, end: float = 30, rounds: int = 2) -> None:
    plain = beach(cells, end)
    waves = {"type": "waves", "kind": "jonswap", "height": 1, "period": 10, "direction": 15, "spread": 25}
    added = added_time(plain, plain | {"boundaries": {"x": [waves, "wall"], "y": "periodic"}}, rounds) - 1
    report(f"a directional sea on {cells}^2 cells adds", f"{100 * added:.1f} %", "at most 15 %", added <= 0.15)


def slide(cells: int = 400, end: float = 10, rounds: int = 3) -> None:
    plain = beach(cells, end)
    motion = f"exp(-((x - {cells} + 3 * t)^2 + (y - {cells})^2) / 30^2)"
    ratio = added_time(plain, plain | {"model": plain["model"] | {"bed_motion": motion}}, rounds)
    report(f"a step with a slide's formula on {cells}^2 cells takes", f"{ratio:.1f} times")


run_parts({"sea": sea, "slide": slide}, sys.argv[1:])
