"""Runs the paper's cases with its own settings, draws each one's figure, and prints its numbers.

Usage: cases.py [CASE...]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
from jobs import OUT, REPOSITORY, Result, example, solve
from scipy.interpolate import CubicSpline

GRAVITY = 9.81
TRUTH = {"color": "0.75", "linewidth": 3}
OURS = {"color": "C0", "linewidth": 1}


def row(case: str, what: str, value: str, truth: str = "") -> None:
    print(f"| {case} | {what} | {value} | {truth} |", flush=True)


def reference(name: str) -> np.ndarray:
    return np.genfromtxt(REPOSITORY / "tests/reference" / f"{name}.csv", delimiter=",", names=True)


def crest(x: np.ndarray, h: np.ndarray, beyond: float) -> str:
    points = np.arange(beyond, x[-1], 0.01)
    heights = CubicSpline(x, h)(points)
    return f"{heights.max():.4f} m at {points[heights.argmax()]:.1f} m"


def run(name: str, *fields: str) -> Result:
    return solve(name, example(name), ["h", *fields])


def soliton(figure: plt.Figure) -> None:
    result = run("soliton", "u", "relaxed_depth", "relaxed_rate")
    x, amplitude = result["x"], 0.2
    wave_number, speed = np.sqrt(3 * amplitude / (4 * (1 + amplitude))), np.sqrt(GRAVITY * (1 + amplitude))
    h = 1 + amplitude / np.cosh(wave_number * (x - 50)) ** 2
    exact = {"h": h, "u": speed * (1 - 1 / h), "relaxed_depth": h, "relaxed_rate": -speed * np.gradient(h, x) / h}
    for plot, field, label in zip(figure.subplots(2, 2).flat, exact, ("h (m)", "u (m/s)", "η (m)", "w (m/s)")):
        plot.plot(x, exact[field], **TRUTH, label="exact")
        plot.plot(x, result[field], **OURS, label="imex")
        plot.set(xlabel="x (m)", ylabel=label)
    figure.axes[0].legend()
    row("soliton", "Largest error in h, over the amplitude", f"{np.abs(result['h'] - h).max() / amplitude:.2e}", "0")


def collision(figure: plt.Figure) -> None:
    result, truth = run("collision"), reference("sgn-collision")
    for plot, limits in zip(figure.subplots(2), ((9.9, 12.1), (9.94, 10.06))):
        plot.plot(truth["x"], truth["h"], **TRUTH, label="unrelaxed SGN")
        plot.plot(result["x"], result["h"], **OURS, label="imex")
        plot.set(xlabel="x (m)", ylabel="h (m)", ylim=limits)
    figure.axes[0].legend()
    row("collision", "Right crest", crest(result["x"], result["h"], 2000), crest(truth["x"], truth["h"], 2000))


def dam(figure: plt.Figure) -> None:
    """The plateau follows from the Riemann invariants, and the leading wave from Whitham's modulation theory."""
    result, left, right = run("dam", "u"), 1.8, 1
    x, depth = result["x"], (np.sqrt(left) + np.sqrt(right)) ** 2 / 4
    flow = 2 * (np.sqrt(GRAVITY * depth) - np.sqrt(GRAVITY * right))
    leading = right + (left - right) - (left - right) ** 2 / 12
    plots, plateau = figure.subplots(2), np.abs(x + 60) < 40
    for plot, field, unit, level in zip(plots, "hu", ("m", "m/s"), (depth, flow)):
        plot.axhline(level, color="C1", linestyle="--", linewidth=1, label="plateau, by theory")
        plot.plot(x, result[field], **OURS, label="imex")
        plot.set(xlabel="x (m)", ylabel=f"{field} ({unit})")
        row("dam", f"Plateau's {field}", f"{result[field][plateau].mean():.4f} {unit}", f"{level:.4f} {unit}")
    plots[0].axhline(leading, color="C2", linestyle=":", linewidth=1, label="leading wave, by theory")
    plots[0].legend(loc="lower left")
    row("dam", "Leading crest", crest(x, result["h"], 100), f"{leading:.4f} m")


def column(name: str, figure: plt.Figure) -> tuple[plt.Axes, str]:
    """Draws the Schlieren picture and two sections. Returns their plot, and the leading crest on the axis."""
    result = run(name, "schlieren")
    x, h, schlieren = result["x"], result["h"], result["schlieren"]
    figure.set_size_inches(15, 6.5)
    picture, sections = figure.subplots(1, 2, width_ratios=(1, 1.3))
    picture.imshow(schlieren, "gray_r", origin="lower", extent=(-300, 300) * 2, vmax=np.quantile(schlieren, 0.995))
    picture.set(xlabel="x (m)", ylabel="y (m)", title="ln(1 + 2 |∇h|)")
    middle = len(x) // 2
    sections.plot(x[middle:], h[middle, middle:], **OURS, label="along the axis")
    sections.plot(np.sqrt(2) * x[middle:], h.diagonal()[middle:], "C1", linewidth=1, label="along the diagonal")
    sections.set(xlabel="distance from the centre (m)", ylabel="h (m)", xlim=(0, 250), ylim=(0.7, 1.35))
    return sections, crest(x, h[middle], 100)


def circle(figure: plt.Figure) -> None:
    sections, leading = column("circle", figure)
    ring, sharp = run("radial"), reference("sgn-circle")[0]
    sections.plot(ring["x"], ring["h"], "0.5", linewidth=0.7, zorder=1, label="radial, 4000 cells")
    sections.plot(sharp["radius"], sharp["h"], "k+", label="leading crest of unrelaxed SGN")
    sections.legend()
    truth = f"{sharp['h']:.4f} m at {sharp['radius']:.1f} m"
    row("circle", "Leading crest on the axis", leading, truth)
    row("circle", "The same, by the radial run", crest(ring["x"], ring["h"], 100), truth)


def square(figure: plt.Figure) -> None:
    sections, leading = column("square", figure)
    sections.legend()
    row("square", "Leading crest on the axis", leading)


CASES = {case.__name__: case for case in (soliton, collision, dam, circle, square)}


def main(names: list[str]) -> None:
    for name in set(names) - set(CASES):
        raise SystemExit(f"There is no case named {name}. The cases are {', '.join(CASES)}.")
    print("| Case | Measure | `imex` | Theory, or unrelaxed SGN |\n| --- | --- | --- | --- |")
    for name in names or CASES:
        figure = plt.figure(figsize=(11, 7), layout="tight")
        job = example(name)
        figure.suptitle(f"{job['name']}, at t = {job['time']['end']:.4g} s")
        CASES[name](figure)
        figure.savefig(OUT / f"{name}.png")
    print(f"The figures and results are in {OUT}")


if __name__ == "__main__":
    main(sys.argv[1:])
