"""Writes the reference files in this folder, and says how far each has moved.

Usage: generate.py [REFINEMENT]   With a refinement, such as 2, it uses that many times the cells and steps, and only
compares. That shows the files' own error.
"""

import sys
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp
from unrelaxed_sgn import GRAVITY, Case

Table = dict[str, np.ndarray]


def dam_depth(x: np.ndarray, edge: float) -> np.ndarray:
    return 1.4 - 0.4 * (np.tanh(x / edge) if edge else np.sign(x))


def smooth_dam(refinement: int) -> Table:
    x = -299.95 + 0.2 * np.arange(3000)
    case = Case((-300, 300), lambda x: dam_depth(x, 0.4), 47.434, 2400 * refinement)
    return {"x": x, "h": case.final_depth(x, 12000 * refinement)}


def collision(refinement: int) -> Table:
    """The waves are mirror images, so walls stand for the periodic ends."""
    depth, amplitude = 10, 2
    wave_number, speed = np.sqrt(3 * amplitude / (4 * depth**2 * (depth + amplitude))), np.sqrt(GRAVITY * 12)

    def rise(x: np.ndarray) -> np.ndarray:
        return amplitude / np.cosh(wave_number * x) ** 2

    def flow(x: np.ndarray) -> np.ndarray:
        return speed * rise(x) / (depth + rise(x))

    x = 1 + 4 * np.arange(1000)
    case = Case((0, 4000), lambda x: depth + rise(x - 1500) + rise(x - 2500), 200, 2000 * refinement,
                velocity=lambda x: flow(x - 1500) - flow(x - 2500))
    return {"x": x, "h": case.final_depth(x, 8000 * refinement)}


def circle(refinement: int) -> Table:
    """The leading crest, by the width of the column's edge. A wall keeps the water off the axis, where it would
    open a cavity; nothing from there catches up with the crest."""
    edges, r = np.array([0, 0.4]), np.arange(180, 190, 0.001)
    cases = [Case((10, 220), lambda r, edge=edge: dam_depth(r - 40, edge), 40, 1000 * refinement, radial=True)
             for edge in edges]
    depths = np.array([case.final_depth(r, 4200 * refinement) for case in cases])
    return {"edge": edges, "radius": r[depths.argmax(axis=1)], "h": depths.max(axis=1)}


def bubbly_soliton(refinement: int) -> Table:
    """Rayleigh's equation in the wave's frame, integrated outwards from a crest of 0.9 R0. It is taken in its form of
    first order once the crest is behind, since that is stable on the way to rest."""
    liquid, gas, rest_pressure, rest_radius, fraction, gamma = 1000, 1.2, 1e5, 1e-3, 0.01, 1.4
    density = (1 - fraction) * liquid + fraction * gas
    gas_volume = fraction / density

    def swelling(size):
        return gas_volume * (size**3 - 1)

    def stored(size):
        return rest_pressure * (swelling(size) + gas_volume * np.expm1(3 * (1 - gamma) * np.log(size)) / (gamma - 1))

    flux = np.sqrt(2 * stored(0.9)) / -swelling(0.9)

    def passing(size):
        """The liquid's speed through the wave, in radii a second."""
        return flux * (1 / density + swelling(size)) / rest_radius

    def near_crest(_, state):
        size, rate = state
        excess = rest_pressure * (size ** (-3 * gamma) - 1) + flux**2 * swelling(size)
        acceleration = (excess / (liquid * rest_radius**2) - 1.5 * rate**2) / size
        return np.array([rate, acceleration]) / (passing(size) * rest_radius)

    def beyond(_, size):
        kinetic = np.maximum(flux**2 * swelling(size) ** 2 / 2 - stored(size), 0)
        return np.sqrt(kinetic / (1.5 * liquid * gas_volume * size**3)) / (passing(size) * rest_radius**2)

    x = np.arange(251) / 1000
    accuracy = {"method": "DOP853", "rtol": 1e-11 / refinement, "atol": 1e-13, "max_step": 1e-3 / refinement}
    top = solve_ivp(near_crest, (0, x[10]), [0.9, 0], t_eval=x[:11], **accuracy).y[0]
    tail = solve_ivp(beyond, (x[10], x[-1]), top[-1:], t_eval=x[11:], **accuracy).y[0]
    size = np.concatenate([tail[::-1], top[:0:-1], top, tail])
    return {"x": np.concatenate([-x[:0:-1], x]), "radius": rest_radius * size, "u": -flux * swelling(size),
            "pressure": rest_pressure - flux**2 * swelling(size)}


GENERATORS = {"ikw-soliton": bubbly_soliton, "sgn-circle": circle, "sgn-collision": collision,
              "sgn-smooth-dam": smooth_dam}


def main(refinement: int = 0) -> None:
    for name, generate in GENERATORS.items():
        path, table = Path(__file__).with_name(f"{name}.csv"), generate(refinement or 1)
        if path.exists():
            stored = np.genfromtxt(path, delimiter=",", names=True)
            for column in list(table)[1:]:
                change = table[column] - stored[column]
                print(f"{path.name}, {column}: RMS change {np.sqrt(np.mean(change**2)):.1e}, "
                      f"largest {np.abs(change).max():.1e}", flush=True)
        if not refinement:
            np.savetxt(path, np.transpose(list(table.values())), "%.9g", ",", header=",".join(table), comments="")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
