"""How wrong a final depth `h` is, given at the cell centres `x` of a uniform grid."""

from pathlib import Path

import numpy as np

SOLITON_AMPLITUDE = 0.2
CIRCLE_CREST = 1.307
TAPS = 8


def taps(x: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each point, the nearest cells and their Lagrange weights."""
    position = (points - x[0]) / (x[-1] - x[0]) * (len(x) - 1)
    first = np.clip(np.floor(position).astype(int) - TAPS // 2 + 1, 0, len(x) - TAPS)
    weights = [
        np.prod([(position - first - other) / (tap - other) for other in range(TAPS) if other != tap], axis=0)
        for tap in range(TAPS)
    ]
    return first[:, None] + np.arange(TAPS), np.transpose(weights)


def rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))


def interpolated(x: np.ndarray, values: np.ndarray, points: np.ndarray) -> np.ndarray:
    cells, weights = taps(x, points)
    return (values[cells] * weights).sum(axis=1)


def soliton_depth(x: np.ndarray) -> np.ndarray:
    """After the one lap that brings the wave back to x = 50."""
    wave_number = np.sqrt(3 * SOLITON_AMPLITUDE / (4 * (1 + SOLITON_AMPLITUDE)))
    return 1 + SOLITON_AMPLITUDE / np.cosh(wave_number * (x - 50)) ** 2


def reference_depth(name: str, x: np.ndarray) -> np.ndarray:
    path = Path(__file__).parents[1] / f"reference/{name}.csv"
    return interpolated(*np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1), unpack=True), x)


def soliton_error(x: np.ndarray, h: np.ndarray) -> float:
    """The largest error over the amplitude."""
    return float(np.abs(h - soliton_depth(x)).max() / SOLITON_AMPLITUDE)


def smooth_dam_error(x: np.ndarray, h: np.ndarray) -> float:
    """RMS in metres."""
    return rms(h - reference_depth("sgn-smooth-dam", x))


def circle_crest(x: np.ndarray, h: np.ndarray, degrees: float) -> tuple[float, float]:
    """The leading crest's height and radius along a ray from the centre of a square grid, h[y, x]."""
    radius = np.arange(170, 200, 0.01)
    columns, along_x = taps(x, radius * np.cos(np.radians(degrees)))
    rows, along_y = taps(x, radius * np.sin(np.radians(degrees)))
    ray = np.einsum("pji,pj,pi->p", h[rows[:, :, None], columns[:, None, :]], along_y, along_x)
    return float(ray.max()), float(radius[ray.argmax()])
