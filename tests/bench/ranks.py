"""undular-mpi: speed against threads, memory, and the cost of halos with its projection to 1000 cores."""

import json
import math
import os
import subprocess
import sys

from runs import circle, mpirun, report, run, run_parts

# The network that the projection assumes. A machine holds consecutive slabs, so it sends what one rank does.
LATENCY, BYTES_PER_SECOND = 2e-6, 12.5e9
SIDE = 10000


def speed() -> None:
    moving = {"surface": "1 + 0.1 * cos(pi * x / 20)"}
    job = circle(800, 5, frames=1) | {"scheme": {"method": "high-order"}, "initial": moving}
    threads = max(run(job, threads=2).summary["cell_steps_per_second"] for _ in range(3))
    ranks = max(run(job, ranks=2).summary["cell_steps_per_second"] for _ in range(3))
    report("high-order: two ranks over two threads", f"{ranks / threads:.0%}", "90% or more", ranks >= 0.9 * threads)


def memory() -> None:
    before = math.inf
    for ranks in (1, 2, 4):
        peak = run(circle(3000, 0.02, frames=1), ranks=ranks).peak_bytes
        report(
            f"circle 3000² on {ranks} rank(s): peak memory of a rank", f"{peak / 1e6:.0f} MB", "falling", peak < before
        )
        before = peak
    if os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") < 12e9:
        report("circle 10000²: skipped, since this machine has under 12 GB", "")
        return
    cost = run(circle(SIDE, 0.01, frames=1), threads=2)
    report(
        f"circle 10000², {cost.summary['steps']} steps: peak memory",
        f"{cost.peak_bytes / 1e9:.2f} GB",
        "within 10 GB",
        cost.peak_bytes <= 10e9,
    )


def measure_slabs(method: str, rows: int) -> dict[str, float]:
    command = [*mpirun(2), sys.argv[1], method, str(SIDE), str(rows)]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def projection(method: str) -> None:
    """Two ranks step slabs of the size that each would hold, and the network's time is added in full."""
    base = 0.0
    for cores in (20, 100, 250, 1000):
        slab = measure_slabs(method, SIDE // cores)
        network = (
            slab["exchanges"] * LATENCY
            + slab["bytes"] / BYTES_PER_SECOND
            + slab["reductions"] * LATENCY * 2 * math.log2(cores)
        )
        step = slab["step_seconds"] + network
        base = base or step * cores
        report(
            f"{method}, {SIDE // cores} rows a rank: halo share of a step, measured",
            f"{slab['halo_seconds'] / slab['step_seconds']:.1%}",
        )
        report(
            f"  projected for 10000² on {cores} cores: step, efficiency",
            f"{step * 1e3:.2f} ms {base / (step * cores):.0%}",
        )
    report(
        f"  a step: {slab['exchanges']:.0f} exchange(s), {slab['reductions']:.0f} reduction(s); sent by a rank",
        f"{slab['bytes'] / 1e6:.2f} MB",
    )


def projections() -> None:
    for method in ("staggered", "high-order", "imex"):
        projection(method)


run_parts({"speed": speed, "memory": memory, "projection": projections}, sys.argv[2:])
