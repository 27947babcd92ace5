"""What results cost: 40 frames of the circular dam break, and the fixed cost of a run."""

from runs import Cost, circle, report, run


def share_outside_steps(cost: Cost) -> float:
    """Both parts come from one run, so a change in the machine's speed hardly moves it."""
    stepping = 800**2 * cost.summary["steps"] / cost.summary["cell_steps_per_second"]
    return cost.wall / stepping - 1


def main() -> None:
    for threads in (1, 2):
        many, few = (
            min((run(circle(800, 40, frames=n), threads) for _ in range(2)), key=share_outside_steps) for n in (40, 1)
        )
        added = (1 + share_outside_steps(many)) / (1 + share_outside_steps(few)) - 1
        report(f"circle 800², {threads} thread(s): 40 frames add", f"{added:.1%}", "under 10%", added < 0.1)
        report("  all but stepping, over the stepping", f"{share_outside_steps(many):.1%}")
    lossy = run(circle(800, 40, frames=40, max_error=1e-4), 2)
    report("size of those frames, uncompressed", f"{41 * 4 * 4 * 800**2 / 1e6:.0f} MB")
    report("  as stored", f"{many.store_bytes / 1e6:.0f} MB")
    report("  with max_error 1e-4", f"{lossy.store_bytes / 1e6:.0f} MB")

    for frames in (1, 50):
        tiny = circle(400, 1e-3, frames=frames)
        del tiny["grid"]["y"]
        cpu = min(run(tiny).cpu for _ in range(20))
        report(f"whole-process CPU of a tiny 1-D run with {frames} frame(s)", f"{cpu * 1e3:.1f} ms")


main()
