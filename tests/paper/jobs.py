"""Runs the examples that hold the paper's cases."""

import json
import os
import resource
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import zarr

UNDULAR = Path(os.environ["UNDULAR"])
OUT = UNDULAR.parent / "paper"
REPOSITORY = Path(__file__).resolve().parents[2]


@dataclass
class Result:
    folder: Path
    cpu: float  # seconds

    def __getitem__(self, field: str) -> np.ndarray:
        """An axis, or a field in the last frame."""
        array = zarr.open(str(self.folder / "fields.zarr"), mode="r")[field]
        return array[:] if array.ndim == 1 else array[-1]


def example(name: str) -> dict:
    return json.loads((REPOSITORY / "api/examples" / f"{name}.json").read_text())


def solve(name: str, job: dict, fields: list[str]) -> Result:
    """Leaves the result in OUT/name, with its first and last frames."""
    OUT.mkdir(exist_ok=True)
    path = OUT / f"{name}.json"
    path.write_text(json.dumps(job | {"output": {"frames": 1, "fields": fields, "precision": "double"}}))
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    threads = ["--threads", os.environ["THREADS"]] if os.environ.get("THREADS") else []
    subprocess.run([UNDULAR, "run", path, "--out", OUT / name, "--overwrite", "--quiet", *threads], check=True)
    return Result(OUT / name, resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before)
