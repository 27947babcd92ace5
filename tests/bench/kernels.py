"""Cell-steps a second and bytes a cell of each kernel. Usage: kernels.py [PART]"""

import json
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from runs import PROGRAMS, UNDULAR, Cost, Job, Yardstick, best_of, circle, example, plain, report, run, run_parts

ROUNDS = 3
SIDE = 800
TENFOLD_SIDE = 2530
CUBE_SIDE = 200
# Cell-steps in a run, which then lasts a second or two.
WORK = {"imex": 6e7, "high-order": 4e7}
# Instruction set: the processor's flag for it, and high-order's target over the yardstick in double precision.
ISAS = {"avx512": ("avx512dq", 7), "avx2": ("avx2", 3.5), "generic": ("", 0)}
CUBE_TARGET = 1.64  # over the yardstick: twice the rate of release 0.1
YARDSTICK = partial(plain, "circle", SIDE, 0.3)


def lasting(job: Job, steps: float) -> Job:
    """The job, ended after about this many steps."""
    command = [UNDULAR, "check", "-", "--json"]
    check = subprocess.run(command, input=json.dumps(job), check=True, capture_output=True, text=True)
    return job | {"time": {"end": steps * json.loads(check.stdout)["estimate"]["time_step"]}}


def brief(job: Job, method: str, cells: int, least_steps: int = 20, **scheme: str) -> Job:
    return lasting(job | {"scheme": {"method": method, **scheme}}, max(WORK[method] / cells, least_steps))


def ripples(side: int = SIDE, method: str = "high-order", precision: str = "double", **model: float) -> Job:
    """Every cell moves from the start, so no tile is skipped."""
    job = circle(side, 1, frames=1) | {"initial": {"surface": "1 + 0.1 * cos(pi * x / 20) * cos(pi * y / 30)"}}
    job["model"] |= {"lambda": 300, **model}
    return brief(job, method, side**2, precision=precision)


def own_isas() -> list[str]:
    flags = ["", *Path("/proc/cpuinfo").read_text().split()]
    return [isa for isa, (flag, _) in ISAS.items() if flag in flags]


def fastest(trials: dict[str, Callable[[], Cost | Yardstick]], rounds: int = ROUNDS) -> dict[str, Cost | Yardstick]:
    """Prints each trial's best rate as well."""
    best = best_of(rounds, trials, lambda result: -result.rate)
    for name, result in best.items():
        report(name, f"{result.rate / 1e6:.1f} M/s")
    return best


def at_least(what: str, ratio: float, target: float) -> None:
    report(f"  {what}", f"{ratio:.2f}", f"{target:g} or more" if target else "", ratio >= target)


def bytes_a_cell(what: str, cost: Cost, cells: int, target: int = 0) -> None:
    size = cost.peak_bytes / cells
    report(f"  bytes a cell, whole process{what}", f"{size:.1f}", f"{target} or less" if target else "", size <= target)


def limits() -> None:
    print("One thread's limits, in doubles a second")
    for line in subprocess.run(PROGRAMS / "limits", check=True, capture_output=True, text=True).stdout.splitlines():
        name, rate = line.split()
        report(name.replace("_", "-"), f"{float(rate) / 1e9:.2f} G/s")


def instruction_sets() -> None:
    print(f"\nWater on a flat bed, {SIDE}², high-order: cell-steps a second")
    jobs = {precision: ripples(precision=precision) for precision in ("double", "single")}
    isas = own_isas()
    best = fastest(
        {"yardstick": YARDSTICK}
        | {f"{isa}, {precision}": partial(run, job, isa=isa) for isa in isas for precision, job in jobs.items()}
        | {"two threads, double": partial(run, jobs["double"], threads=2)}
    )
    for isa in isas:
        for precision, factor in (("double", 1), ("single", 2)):
            ratio = best[f"{isa}, {precision}"].rate / best["yardstick"].rate
            at_least(f"{isa}, {precision}, over the yardstick", ratio, factor * ISAS[isa][1])
    at_least("two threads over one", best["two threads, double"].rate / best[f"{isas[0]}, double"].rate, 1.8)


def sizes() -> None:
    print("\nWater on a flat bed, high-order, by size: cell-steps a second")
    best = fastest({f"{side}²": partial(run, ripples(side)) for side in (200, SIDE, TENFOLD_SIDE)}, rounds=2)
    usual, large = best[f"{SIDE}²"], best[f"{TENFOLD_SIDE}²"]
    at_least(f"ten times the cells, over {SIDE}²", large.rate / usual.rate, 0.8)
    bytes_a_cell(f", at {TENFOLD_SIDE}²", large, TENFOLD_SIDE**2, 100)


def island(**model: float) -> Job:
    """The wave starts on the beach, so that the shoreline moves from the first step."""
    job = example("island", SIDE)
    job["model"] = {"type": "sgn", "lambda": 30, "bed": job["model"]["bed"], **model}
    return job | {"boundaries": {}, "initial": {"surface": "0.058 * exp(-(x + 2.5)^2)"}}


def bubbly_flow(side: int, axes: str) -> Job:
    """A uniform current costs a step as much as any flow. One that varies would first have its pressure solved for,
    which takes longer than these few steps."""
    job = example("spherical-pulse", side)
    grid = {axis: job["grid"][axis] for axis in axes}
    return job | {"grid": grid, "boundaries": dict.fromkeys(axes, "periodic"), "initial": {"u": 0.05}}


def media() -> None:
    print(f"\nThe other kernels, at {SIDE}²: cell-steps a second, and each over the yardstick's")
    surf = island(manning=0.01, breaking=True, dispersion_alpha=1.159)
    jobs = {
        "high-order, compensated": ripples(compensation=True),
        "high-order, nearly all at rest (circle)": brief(circle(SIDE, 1, frames=1), "high-order", SIDE**2),
        "high-order by a shore": brief(island(), "high-order", 2 * SIDE**2),
        "high-order by a shore, with friction, breaking and α": brief(surf, "high-order", 2 * SIDE**2),
        "high-order, bubbles": brief(bubbly_flow(SIDE, "xy"), "high-order", 2 * SIDE**2),
        "imex": ripples(method="imex"),
        "imex by a shore": brief(island(), "imex", 2 * SIDE**2),
        "imex, bubbles": brief(bubbly_flow(SIDE, "xy"), "imex", 2 * SIDE**2),
    }
    trials = {"yardstick": YARDSTICK} | {name: partial(run, job) for name, job in jobs.items()}
    best = best_of(2, trials, lambda result: -result.rate)
    for name, result in best.items():
        report(name, f"{result.rate / 1e6:.1f} M/s {result.rate / best['yardstick'].rate:5.1f}")


def cube() -> None:
    print(f"\nBubbly liquid, {CUBE_SIDE}³, high-order: cell-steps a second")
    job = brief(bubbly_flow(CUBE_SIDE, "xyz"), "high-order", CUBE_SIDE**3, 8)
    trials = {"yardstick": YARDSTICK, "one thread": partial(run, job), "two threads": partial(run, job, 2)}
    yardstick, one, two = fastest(trials, rounds=2).values()
    at_least("over the yardstick", one.rate / yardstick.rate, CUBE_TARGET)
    at_least("two threads over one", two.rate / one.rate, 1.8)
    bytes_a_cell("", max(one, two, key=lambda cost: cost.peak_bytes), CUBE_SIDE**3, 200)


if __name__ == "__main__":
    run_parts({"limits": limits, "isas": instruction_sets, "sizes": sizes, "media": media, "cube": cube}, sys.argv[1:])
