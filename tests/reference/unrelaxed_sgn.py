"""The Serre-Green-Naghdi equations with no relaxation, by a method that shares nothing with the solver.

Cells move with the water and keep their mass, so a step in the depth stays on a face and needs no smoothing. With the
pressure p = g h²/2 + h² ḧ/3 in each cell, the faces' accelerations solve a tridiagonal system. That is of second
order, and two grids are extrapolated to fourth. No frequency is above √(3g/h), so the step does not depend on the grid.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import solveh_banded

GRAVITY = 9.81
Formula = Callable[[np.ndarray], np.ndarray]


@dataclass
class Case:
    walls: tuple[float, float]
    depth: Formula
    end: float
    steps: int
    velocity: Formula = np.zeros_like
    radial: bool = False

    def areas(self, faces: np.ndarray) -> np.ndarray:
        return np.diff(faces**2 / 2 if self.radial else faces)

    def acceleration(self, mass: np.ndarray, faces: np.ndarray, u: np.ndarray) -> np.ndarray:
        width = faces if self.radial else np.ones_like(faces)
        area = self.areas(faces)
        h = mass / area
        inertia = h * h * h / (3 * area)
        coasting = 2 * np.diff(width * u) ** 2 / area - (np.diff(u * u) if self.radial else 0)
        diagonal = (mass[1:] + mass[:-1]) / (2 * width[1:-1] ** 2) + inertia[1:] + inertia[:-1]
        push = -np.diff(GRAVITY * h * h / 2 + inertia * coasting)
        return np.pad(solveh_banded([-inertia[:-1], diagonal], push, check_finite=False), 1) / width

    def final_depth_on(self, cells: int) -> CubicSpline:
        faces = np.linspace(*self.walls, cells + 1)
        mass = self.areas(faces) * self.depth((faces[1:] + faces[:-1]) / 2)
        state, step = np.array([faces, np.pad(self.velocity(faces[1:-1]), 1)]), self.end / self.steps

        def rate(at: np.ndarray) -> np.ndarray:
            return np.array([at[1], self.acceleration(mass, *at)])

        for _ in range(self.steps):
            first = rate(state)
            second = rate(state + step / 2 * first)
            third = rate(state + step / 2 * second)
            state = state + step / 6 * (first + 2 * (second + third) + rate(state + step * third))
        return CubicSpline((state[0, 1:] + state[0, :-1]) / 2, mass / self.areas(state[0]))

    def final_depth(self, x: np.ndarray, cells: int) -> np.ndarray:
        """From `cells` and twice as many."""
        coarse, fine = self.final_depth_on(cells)(x), self.final_depth_on(2 * cells)(x)
        return fine + (fine - coarse) / 3
