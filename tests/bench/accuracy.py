"""Error against whole-process CPU time on one thread, beside the yardstick.

Usage: accuracy.py [PART]
       accuracy.py soliton|smooth-dam|circle CELLS LAMBDA   tries other settings, without the yardstick
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import zarr
from errors import (
    CIRCLE_CREST,
    circle_crest,
    interpolated,
    reference_depth,
    rms,
    smooth_dam_error,
    soliton_depth,
    soliton_error,
)
from runs import Job, best_of, example, finished, plain, report, run, run_parts

# The cells and λ that are held against each target.
SOLITON = (256, "auto")
SMOOTH_DAM = (1000, "auto")
CIRCLE = (660, 110)
# Release 0.1 took 1.5 times the yardstick's time for the circle's crest, and the target is a fifth of that.
CIRCLE_TARGET = 0.3

ROUNDS = 3


@dataclass
class Answer:
    name: str
    cpu: float
    x: np.ndarray
    h: np.ndarray
    summary: Job = field(default_factory=dict)


def solve(job: Job) -> Answer:
    with finished(job) as (cost, out):
        fields = zarr.open(str(out / "fields.zarr"), mode="r")
        auto = " (auto)" if job["model"]["lambda"] == "auto" else ""
        name = f"{job['grid']['x']['cells']} cells, λ = {cost.summary['lambda']:.6g}{auto}"
        return Answer(name, cost.cpu, fields["x"][:], fields["h"][-1].astype(float), cost.summary)


def high_order(case: str, cells: int, stiffness: float | str = "auto") -> Job:
    return example(case, cells, **{"lambda": stiffness}) | {
        "scheme": {"method": "high-order"},
        "output": {"frames": 1, "precision": "double"},
    }


def solve_plainly(case: str, cells: int) -> Answer:
    yardstick = plain(case, cells)
    x, h, _ = np.loadtxt(yardstick.profile, delimiter=",", unpack=True)
    return Answer(f"plain, {cells} cells", yardstick.cpu, x, h)


def error_against_time(
    case: str, error_of: Callable[..., float], settings: list[tuple], plain_cells: list[int]
) -> list[Answer]:
    """Prints a row for each of our settings, then for each of the yardstick's grids."""
    trials = [partial(solve, high_order(case, *setting)) for setting in settings]
    trials += [partial(solve_plainly, case, cells) for cells in plain_cells]
    answers = list(best_of(ROUNDS, dict(enumerate(trials)), lambda answer: answer.cpu).values())
    for answer in answers:
        report(answer.name, f"{error_of(answer.x, answer.h):.2e} {answer.cpu:8.4f} s")
    return answers


def judge(ours: Answer, yardstick: Answer, error: float, most_error: float, speed_up: float) -> None:
    report(f"  {ours.name}: error", f"{error:.2e}", f"{most_error:.0e} or less", error <= most_error)
    ratio = yardstick.cpu / ours.cpu
    report(f"  its time over that of {yardstick.name}", f"1/{ratio:.1f}", f"1/{speed_up:g} or less", ratio >= speed_up)


def soliton(*setting: float) -> None:
    print("Soliton: largest error over the amplitude, and CPU time")
    if setting:
        error_against_time("soliton", soliton_error, [setting], [])
        return
    settings = [(100,), (150,), (200,), SOLITON]
    *_, ours, _, yardstick = error_against_time("soliton", soliton_error, settings, [1000, 2000])
    judge(ours, yardstick, soliton_error(ours.x, ours.h), 1e-4, 22.5)


def smooth_dam(*setting: float) -> None:
    print("\nSmooth dam: RMS error in metres, and CPU time")
    if setting:
        error_against_time("smooth-dam", smooth_dam_error, [setting], [])
        return
    *_, ours, yardstick = error_against_time("smooth-dam", smooth_dam_error, [(700,), (1800,), SMOOTH_DAM], [8000])
    judge(ours, yardstick, smooth_dam_error(ours.x, ours.h), 7e-3, 45)


def circle(*setting: float) -> None:
    print("\nCircle, with its sharp edge, compensated and in single precision: CPU time, and the crest in metres")
    job = high_order("circle", *(setting or CIRCLE)) | {"output": {"frames": 1, "fields": ["h"]}}
    job["model"]["compensation"] = True
    job["scheme"] |= {"precision": "single", "cfl": 0.95}
    ours = solve(job)
    report(ours.name, f"{ours.cpu:.2f} s")
    for ray, degrees in (("axis", 0), ("diagonal", 45)):
        height, radius = circle_crest(ours.x, ours.h, degrees)
        met = abs(height - CIRCLE_CREST) <= 0.01
        report(f"  crest on the {ray}, at r = {radius:.2f}", f"{height:.4f}", f"{CIRCLE_CREST} ± 0.01", met)
    if setting:
        return
    yardstick = solve_plainly("circle", 400)
    report(yardstick.name, f"{yardstick.cpu:.2f} s")
    report("  crest in the row next to the axis", f"{yardstick.h[yardstick.x > 170].max():.4f}")
    ratio = ours.cpu / yardstick.cpu
    report("  our time over plain's", f"{ratio:.2f}", f"{CIRCLE_TARGET} or less", ratio <= CIRCLE_TARGET)


def balance() -> None:
    """The grid's error is that against twice the cells at the same λ, and the relaxation's is that run's own."""
    print("\nThe automatic λ: RMS errors in metres of the grid, the relaxation and both, and the error estimate")
    truths = {"soliton": soliton_depth} | {
        case: partial(reference_depth, f"sgn-{case}") for case in ("smooth-dam", "collision")
    }
    for case, sizes in (("soliton", (100, 150, 250)), ("smooth-dam", (700, 1500)), ("collision", (400, 1000))):
        for cells in sizes:
            job = high_order(case, cells) | {"verify": True}
            ours = solve(job)
            stiffness = ours.summary["lambda"]
            finer = high_order(case, 2 * cells, stiffness)
            finer["model"]["compensation"] = True
            fine = solve(finer)
            truth, fine_h = truths[case](ours.x), interpolated(fine.x, fine.h, ours.x)
            errors = rms(ours.h - fine_h), rms(fine_h - truth), rms(ours.h - truth)
            figures = " ".join(f"{error:.1e}" for error in (*errors, ours.summary["error_estimate"]["total"]))
            report(f"{case}, {cells} cells, λ = {stiffness:g}", figures)


def verify() -> None:
    print("\nThe error estimate: the CPU time that it adds, over the run's")
    jobs = {
        "soliton": high_order("soliton", *SOLITON),
        "smooth dam": high_order("smooth-dam", *SMOOTH_DAM),
        "quarter circle, 200²": high_order("circle-resolved", 200, 300),
    }
    for name, job in jobs.items():
        best = best_of(ROUNDS, {on: partial(run, job | {"verify": on}) for on in (False, True)}, lambda cost: cost.cpu)
        added = best[True].cpu / best[False].cpu - 1
        estimated = bool(best[True].summary.get("error_estimate"))
        report(name, f"{added:.2f}" if estimated else "no estimate", "1 or less", estimated and added <= 1)


if __name__ == "__main__":
    parts = {"soliton": soliton, "smooth-dam": smooth_dam, "circle": circle, "balance": balance, "verify": verify}
    run_parts(parts, sys.argv[1:])
