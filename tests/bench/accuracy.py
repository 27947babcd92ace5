"""Error against whole-process CPU time on one thread, beside the yardstick.

Usage: accuracy.py [PART]
       accuracy.py soliton|smooth-dam|circle CELLS LAMBDA   tries other settings, without the yardstick
"""

import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import zarr
from errors import CIRCLE_CREST, circle_crest, dam_crest, rms, smooth_dam_error, soliton_error
from runs import Job, best_of, example, finished, plain, report, run, run_parts

# The cells and λ that are held against each target.
SOLITON = (320, 1e5)
SMOOTH_DAM = (1200, 4000)
CIRCLE = (800, 300)

ROUNDS = 3
# The dam's length and duration are both cut by this factor, and its cells keep their size.
DAM_SHORTENING = 10
CONVERGED_FACTOR = 32
MOST_DOUBLINGS = 7


@dataclass
class Answer:
    name: str
    cpu: float
    x: np.ndarray
    h: np.ndarray


def solve(job: Job) -> Answer:
    with finished(job) as (cost, out):
        fields = zarr.open(str(out / "fields.zarr"), mode="r")
        auto = " (auto)" if job["model"]["lambda"] == "auto" else ""
        name = f"{job['grid']['x']['cells']} cells, λ = {cost.summary['lambda']:.6g}{auto}"
        return Answer(name, cost.cpu, fields["x"][:], fields["h"][-1].astype(float))


def high_order(case: str, cells: int, stiffness: float | str = "auto") -> Job:
    return example(case, cells, **{"lambda": stiffness}) | {"scheme": {"method": "high-order"}}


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
    settings = [(150,), (200,), (256,), SOLITON]
    *_, ours, _, yardstick = error_against_time("soliton", soliton_error, settings, [1000, 2000])
    judge(ours, yardstick, soliton_error(ours.x, ours.h), 1e-4, 22.5)


def smooth_dam(*setting: float) -> None:
    print("\nSmooth dam: RMS error in metres, and CPU time")
    if setting:
        error_against_time("smooth-dam", smooth_dam_error, [setting], [])
        return
    *_, ours, yardstick = error_against_time("smooth-dam", smooth_dam_error, [(900,), (1800,), SMOOTH_DAM], [8000])
    judge(ours, yardstick, smooth_dam_error(ours.x, ours.h), 7e-3, 45)


def circle(*setting: float) -> None:
    print("\nCircle, whole and with its sharp edge: CPU time, and the leading crest in metres")
    ours = solve(high_order("circle", *(setting or CIRCLE)))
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
    report("  our time over plain's", f"{ratio:.2f}", "1.67 or less", ratio <= 2.5 / 1.5)


def short_dam(case: str, shortening: int, factor: int, **scheme: str | float) -> np.ndarray:
    """The depth on `factor` times the paper's cells a metre, averaged over the paper's cells."""
    job = example(case, 8000 // shortening * factor)
    job["grid"]["x"] |= {"min": -300 / shortening, "max": 300 / shortening}
    job["time"]["end"] /= shortening
    job["scheme"] |= scheme
    return solve(job).h.reshape(-1, factor).mean(axis=1)


def factor_needed(errors: Sequence[float], goal: float) -> str:
    """By the power law between the two runs around the goal, or else the last two."""
    last = next((n for n in range(1, len(errors)) if errors[n] <= goal), len(errors) - 1)
    order = math.log2(errors[last - 1] / errors[last])
    factor = 2**last * (errors[last] / goal) ** (1 / order)
    return f"{factor:.0f}" if errors[last] <= goal else f"{factor:.0f} (extrapolated)"


def splitting_against_imex(case: str, shortening: int) -> None:
    cells = 8000 // shortening
    print(f"\n{case}, 1/{shortening} as long: RMS and crest error (m) against imex on {cells * CONVERGED_FACTOR} cells")
    converged = short_dam(case, shortening, CONVERGED_FACTOR)

    def compare(method: str, factor: int, **scheme: float) -> np.ndarray:
        h = short_dam(case, shortening, factor, method=method, **scheme)
        errors = np.array([rms(h - converged), abs(dam_crest(h) - dam_crest(converged))])
        report(f"{method}, {cells * factor} cells", f"{errors[0]:.2e} {errors[1]:.2e}")
        return errors

    compare("imex", CONVERGED_FACTOR // 2)
    goals, rows = compare("imex", 1), []
    while len(rows) < 2 or (len(rows) <= MOST_DOUBLINGS and any(rows[-1] > goals)):
        rows.append(compare("splitting", 2 ** len(rows), cfl=0.8))
    for measure, errors, goal in zip(("RMS", "crest"), zip(*rows), goals):
        report(f"  splitting's cells over imex's for the same {measure} error", factor_needed(errors, goal))


def splitting(shortening: int = DAM_SHORTENING) -> None:
    """The sharp dam's jump holds even imex's RMS error below first order, so the smooth dam is measured too."""
    for case in ("dam", "smooth-dam"):
        splitting_against_imex(case, shortening)
    report("the paper's figure, for the sharp dam at full length", "about 96")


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
    parts = {"soliton": soliton, "smooth-dam": smooth_dam, "circle": circle, "splitting": splitting, "verify": verify}
    run_parts(parts, sys.argv[1:])
