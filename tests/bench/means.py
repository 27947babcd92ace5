"""What the maps of wave height and means add to a run on a beach."""

from runs import Job, report, run


def beach(fields: list[str]) -> Job:
    axis = {"min": 0, "max": 600, "cells": 600}
    return {
        "model": {"type": "sgn", "bed": "-10 + x / 55", "manning": 0.02, "breaking": True},
        "grid": {"x": axis, "y": axis},
        "initial": {"surface": "0.3 * sin(x / 12 + y / 40)"},
        "time": {"end": 5},
        "output": {"frames": 1, "average_from": 0, "fields": fields},
    }


def main() -> None:
    seconds = [[run(beach([field])).cpu for field in ("surface", "wave_height")] for _ in range(3)]
    without, averaging = map(min, zip(*seconds))
    added = averaging / without - 1
    report("staggered 600²: the means add, while averaging", f"{added:.1%}", "under 10%", added < 0.1)


main()
