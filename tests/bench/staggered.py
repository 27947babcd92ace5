"""The staggered scheme on a square kilometre of surf: its speed beside high-order's, on two threads, and its memory."""

import sys

from runs import Cost, Job, best_of, report, run, run_parts


def surf(cells: int, end: float, **scheme: str) -> Job:
    """Waves on 10 m of water, and a beach with a bar, with friction and breaking."""
    axis = {"min": 0, "max": 1024, "cells": cells}
    bed = "min(-10 + max(x - 300, 0)/65, 2) + exp(-((x - 800)/40)^2) * (1 + 0.3 * cos(y/40))"
    return {
        "model": {"type": "sgn", "bed": bed, "manning": 0.02, "breaking": True, "dispersion_alpha": 1.159},
        "grid": {"x": axis, "y": axis},
        "initial": {"surface": "0.3 * sin(x/12 + y/40)"},
        "scheme": scheme,
        "time": {"end": end},
        "output": {"frames": 1, "fields": ["surface"]},
    }


def sea_rate(cost: Cost, cells: int = 1024) -> float:
    """Seconds of sea for a second of stepping."""
    return cost.summary["time"] * cost.rate / (cost.summary["steps"] * cells**2)


def speed(rounds: int = 2) -> None:
    trials = {
        "single": lambda: run(surf(1024, 5)),
        "double": lambda: run(surf(1024, 2, precision="double")),
        "threads": lambda: run(surf(1024, 5), threads=2),
        "high-order": lambda: run(surf(1024, 0.2, method="high-order")),
    }
    costs = best_of(rounds, trials, lambda cost: 1 / cost.rate)
    single = sea_rate(costs["single"])
    isa = costs["single"].summary["isa"]
    report(f"Surf on 1024², {isa}: cell-steps a second", f"{costs['single'].rate / 1e6:.0f} M")
    report("  seconds of sea for a second on one core", f"{single:.2f}", "1 with AVX-512", single >= 1)
    ratio = single / sea_rate(costs["high-order"])
    report("  over high-order's", f"{ratio:.1f}", "20", ratio >= 20)
    report("  double precision over single", f"{sea_rate(costs['double']) / single:.2f}")
    ratio = sea_rate(costs["threads"]) / single
    report("  two threads over one", f"{ratio:.2f}", "1.8", ratio >= 1.8)


def memory() -> None:
    """The whole process's peak, over the cells."""
    per_cell = run(surf(2560, 0.02)).peak_bytes / 2560**2
    report("Surf on 2560²: bytes a cell", f"{per_cell:.1f}", "80", per_cell <= 80)


if __name__ == "__main__":
    run_parts({"speed": speed, "memory": memory}, sys.argv[1:])
