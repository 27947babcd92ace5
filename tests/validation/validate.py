"""Runs the laboratory cases through `undular run`, plots them, and tabulates their errors.

The exit status is 1 if a run fails, a target is newly missed, or a known miss has grown.
"""

import argparse
import os
import re
import shutil
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from types import ModuleType

import berkhoff
import conical_island
import dingemans
import enet_grilli
import favre_treske
import hansen_svendsen
import hilo
import lloyd_stansby
import luth_bar
import mase_kirby
import monai
import osu_shelf
import seaside
import synolakis
import whalin
from common import Result, RunFailed, Score, run
from matplotlib.figure import Figure

FLUMES = (dingemans, luth_bar, favre_treske, synolakis, hansen_svendsen, mase_kirby)
BASINS = (berkhoff, whalin, conical_island, monai, osu_shelf, seaside, enet_grilli, lloyd_stansby)
CASES = {case.__name__: case for case in (*FLUMES, *BASINS, hilo)}
QUICK = [case.__name__ for case in (*FLUMES, berkhoff, conical_island, monai)]
MARK = "<!-- written by make validate-page -->"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, required=True)
    parser.add_argument("--lab", type=Path, required=True, help="the folder of measurements")
    parser.add_argument("--out", type=Path, required=True, help="for jobs, results and plots")
    parser.add_argument("--page", type=Path, help="whose table is rewritten")
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--quick", action="store_const", dest="cases", const=QUICK, help="leaves out the long cases")
    parser.add_argument("--coarsening", type=float, default=1, help="multiplies the size of every cell")
    parser.add_argument("--resume", action="store_true", help="keeps the runs that are already there")
    arguments = parser.parse_args()
    if arguments.page and (set(arguments.cases) != set(CASES) or arguments.coarsening != 1):
        parser.error("the page needs every case, on its own grid")
    return arguments


def start(case: ModuleType, pool: ThreadPoolExecutor, arguments: argparse.Namespace) -> dict[str, Future[Result]]:
    folder = arguments.out / case.__name__
    if not arguments.resume:
        shutil.rmtree(folder, ignore_errors=True)
    folder.with_suffix(".png").unlink(missing_ok=True)
    folder.mkdir(parents=True, exist_ok=True)
    return {
        name: pool.submit(run, arguments.program.resolve(), {"name": f"{case.TITLE}, {name}", **job}, folder / name)
        for name, job in case.jobs(arguments.lab.resolve(), arguments.coarsening).items()
    }


def assess(case: ModuleType, runs: dict[str, Future[Result]], arguments: argparse.Namespace) -> list[Score]:
    try:
        results = {name: future.result() for name, future in runs.items()}
    except RunFailed as failure:
        print(failure, file=sys.stderr)
        return [Score("A run failed", met=False)]
    figure = Figure(layout="constrained")
    scores = case.assess(arguments.lab, results, figure)
    figure.suptitle(case.TITLE)
    figure.axes[0].legend()
    figure.savefig(arguments.out / f"{case.__name__}.png", dpi=100)
    seconds = sum(result.summary()["cpu_seconds"] for result in results.values())
    print(f"{case.TITLE}: {seconds:.0f} s of CPU, plotted in {arguments.out / case.__name__}.png", flush=True)
    return scores


def table(scores: dict[str, list[Score]]) -> str:
    rows = [["Case", "Quantity", "Measured", "Undular", "Error", "Target", "Met"], ["---"] * 7]
    for name, rows_of_case in scores.items():
        for index, score in enumerate(rows_of_case):
            met = {True: "yes", False: "**no**", None: ""}[score.met]
            title = "" if index else CASES[name].TITLE
            rows.append([title, score.quantity, score.measured, score.computed, score.error, score.target, met])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def main() -> int:
    arguments = parse_arguments()
    names = [name for name in CASES if name in arguments.cases]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        runs = {name: start(CASES[name], pool, arguments) for name in reversed(names)}  # the longest first
        scores = {name: assess(CASES[name], runs[name], arguments) for name in names}
    print("\n" + table(scores))
    if arguments.page:
        text = arguments.page.read_text()
        arguments.page.write_text(re.sub(f"{MARK}\n.*{MARK}", f"{MARK}\n\n{table(scores)}\n{MARK}", text, flags=re.S))
    judged = [score for rows in scores.values() for score in rows if score.met is not None]
    missed = [score for score in judged if not score.met]
    known = sum(score.excused for score in missed)
    print(f"{len(judged) - len(missed)} of {len(judged)} targets met; {known} of the misses are known.")
    return 0 if known == len(missed) else 1


if __name__ == "__main__":
    sys.exit(main())
