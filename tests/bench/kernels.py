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
# Cell-steps in a run, which then lasts a few tenths of a second.
WORK = {"imex": 6e7, "high-order": 2e7}
# Instruction set: the processor's flag for it, and the target over the yardstick.
ISAS = {"avx512": ("avx512dq", 20), "avx2": ("avx2", 8), "generic": ("", 0)}


def lasting(job: Job, steps: float) -> Job:
    """The job, ended after about this many steps."""
    command = [UNDULAR, "check", "-", "--json"]
    check = subprocess.run(command, input=json.dumps(job), check=True, capture_output=True, text=True)
    return job | {"time": {"end": steps * json.loads(check.stdout)["estimate"]["time_step"]}}


def brief(job: Job, method: str, cells: int, least_steps: int = 20) -> Job:
    scheme = job["scheme"] if job.get("scheme", {}).get("method") == method else {"method": method}
    return lasting(job | {"scheme": scheme}, max(WORK[method] / cells, least_steps))


def brief_circle(side: int, method: str = "imex") -> Job:
    return brief(circle(side, 1, frames=1), method, side**2)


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
    print(f"\nCircle {SIDE}², imex: cell-steps a second")
    flags = ["", *Path("/proc/cpuinfo").read_text().split()]
    isas = [isa for isa, (flag, _) in ISAS.items() if flag in flags]
    job = brief_circle(SIDE)
    best = fastest(
        {"plain": partial(plain, "circle", SIDE, 0.3)}
        | {isa: partial(run, job, isa=isa) for isa in isas}
        | {"two threads": partial(run, job, threads=2, isa=isas[0])}
    )
    for isa in isas:
        at_least(f"{isa} over plain", best[isa].rate / best["plain"].rate, ISAS[isa][1])
    at_least("two threads over one", best["two threads"].rate / best[isas[0]].rate, 1.8)


def dam() -> None:
    print("\nDam 8000, imex: cell-steps a second")
    job = brief(example("dam", 8000), "imex", 8000)
    best = fastest({"plain": partial(plain, "dam", 8000, 3), "undular": partial(run, job)})
    at_least("over plain", best["undular"].rate / best["plain"].rate, 8)


def sizes() -> None:
    print("\nCircle, imex, by size: cell-steps a second")
    best = fastest({f"{side}²": partial(run, brief_circle(side)) for side in (200, 400, SIDE, TENFOLD_SIDE)})
    usual, large = best[f"{SIDE}²"], best[f"{TENFOLD_SIDE}²"]
    at_least(f"ten times the cells, over {SIDE}²", large.rate / usual.rate, 0.8)
    bytes_a_cell(f", at {SIDE}²", usual, SIDE**2)
    bytes_a_cell(f", at {TENFOLD_SIDE}²", large, TENFOLD_SIDE**2, 100)


def island(**model: float) -> Job:
    """The wave starts on the beach, so that the shoreline moves from the first step."""
    job = example("island", SIDE)
    job["model"] = {"type": "sgn", "lambda": 30, "bed": job["model"]["bed"], **model}
    return job | {"boundaries": {}, "initial": {"surface": "0.058 * exp(-(x + 2.5)^2)"}}


def bubbly_pulse(side: int, axes: str) -> Job:
    job = example("spherical-pulse", side)
    return job | {"grid": {axis: job["grid"][axis] for axis in axes}, "boundaries": {}}


def media() -> None:
    for method in WORK:
        print(f"\n{SIDE}², {method}, by medium: cell-steps a second")
        jobs = {
            "flat bed (circle)": circle(SIDE, 1, frames=1),
            "island": island(),
            "island with friction, breaking and α": island(manning=0.01, breaking=True, dispersion_alpha=1.159),
            "bubbly liquid": bubbly_pulse(SIDE, "xy"),
        }
        trials = {name: partial(run, brief(job, method, SIDE**2)) for name, job in jobs.items()}
        flat, shore, surf, bubbly = (cost.rate for cost in fastest(trials, rounds=2).values())
        at_least("bed and shoreline over flat", shore / flat, 0.5)
        at_least("with friction, breaking and α too", surf / flat, 0)
        at_least("bubbly liquid over water", bubbly / flat, 0.25)


def cube() -> None:
    for method, steps in (("imex", 6), ("high-order", 3)):
        print(f"\nBubbly liquid, {CUBE_SIDE}³, {method}: cell-steps a second")
        job = brief(bubbly_pulse(CUBE_SIDE, "xyz"), method, CUBE_SIDE**3, steps)
        one, two = fastest({"one thread": partial(run, job), "two threads": partial(run, job, 2)}, rounds=2).values()
        at_least("two threads over one", two.rate / one.rate, 1.8)
        bytes_a_cell("", max(one, two, key=lambda cost: cost.peak_bytes), CUBE_SIDE**3, 200)


if __name__ == "__main__":
    parts = {"limits": limits, "isas": instruction_sets, "dam": dam, "sizes": sizes, "media": media, "cube": cube}
    run_parts(parts, sys.argv[1:])
