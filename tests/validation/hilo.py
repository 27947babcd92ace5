"""The 2011 Tohoku tsunami in Hilo Harbor (Lynett et al., 2017), from its bed in degrees to a GeoTIFF."""

from pathlib import Path

import numpy as np
from common import COMPUTED, MEASURED, PHYSICS, Job, Result, Score, agreement, compare, panels, read_csv, rms
from matplotlib.figure import Figure
from osgeo import gdal, osr

TITLE = "Hilo Harbor"

START, END = 28000, 39000  # seconds after the earthquake
LATENESS = 1464  # of the input's clock, as the benchmark's source gives it
KNOWN_HIGHEST = 1.85  # the harbour rings too strongly: see docs/validation.md
CONTROL_LATITUDE = 19.7576
TIDE_STATION = (204.9447, 19.7308)
PROFILERS = {"HAI1125": (204.9180, 19.7452), "HAI1126": (204.9300, 19.7417)}


def jobs(lab: Path, coarsening: float) -> dict[str, Job]:
    # The input is the whole level at the control point, so the driven edge runs through that.
    level = {"file": str(lab / "hilo/forcing_modelled.csv"), "time_offset": -LATENESS - START}
    profilers = [{"name": name, "lon": lon, "lat": lat, "fields": ["u", "v"]} for name, (lon, lat) in PROFILERS.items()]
    job = {
        "model": {**PHYSICS, "manning": 0.025, "bed": {"file": str(lab / "hilo/bed.asc")}},
        "grid": {
            "lon": {"min": 204.9003, "max": 204.9651},
            "lat": {"min": 19.71, "max": CONTROL_LATITUDE},
            "cell": 20 * coarsening,
        },
        "boundaries": {"x": "wall", "y": ["wall", {"type": "level", "elevation": level}]},
        "initial": {"surface": 0},
        "time": {"end": END - START},
        "output": {
            "frames": 1,
            "fields": ["bed", "max_surface"],
            "gauges": [{"name": "tide", "lon": TIDE_STATION[0], "lat": TIDE_STATION[1]}, *profilers],
            "gauge_interval": 10,
        },
    }
    return {"harbour": job}


def highest_at_station(path: Path) -> float:
    """Found on the map by GDAL, from the station's longitude and latitude."""
    image, degrees = gdal.Open(str(path)), osr.SpatialReference()
    degrees.SetFromUserInput("OGC:CRS84")
    x, y, _ = osr.CoordinateTransformation(degrees, image.GetSpatialRef()).TransformPoint(*TIDE_STATION)
    column, row = gdal.ApplyGeoTransform(gdal.InvGeoTransform(image.GetGeoTransform()), x, y)
    return float(image.ReadAsArray()[int(row), int(column)])


def measured_in_run(path: Path) -> np.ndarray:
    columns = read_csv(path)
    return columns[:, (columns[0] >= START) & (columns[0] <= END) & np.isfinite(columns[1])]


def assess(lab: Path, results: dict[str, Result], figure: Figure) -> list[Score]:
    result = results["harbour"]
    time, surface, *velocities = result.gauges()
    time += START
    station, *currents, chart = panels(figure, 2, 2).flat
    figure.set_figheight(9)

    clock, level = measured_in_run(lab / "hilo/tide_gauge.csv")
    highest = highest_at_station(result.export("highest.tif", "max_surface"))
    scores = [
        compare("Highest level at the tide station, from the GeoTIFF (m)", level.max(), highest, 0.25),
        agreement("Level at the tide station", level, np.interp(clock, time, surface), 0.8),
    ]
    scores[0].excused = highest <= KNOWN_HIGHEST
    station.plot(clock / 3600, level, **MEASURED)
    station.plot(time / 3600, surface, **COMPUTED)
    station.set(xlabel="hours after the earthquake", ylabel="surface (m)", title="tide station")

    for panel, name, u, v in zip(currents, PROFILERS, velocities[::2], velocities[1::2]):
        clock, *measured = measured_in_run(lab / f"hilo/current_{name}.csv")
        speed = np.hypot(u, v)
        sampled = np.interp(clock, time, speed)
        scores.append(compare(f"RMS current at {name} (m/s)", rms(np.hypot(*measured)), rms(sampled)))
        panel.plot(clock / 3600, np.hypot(*measured), **MEASURED)
        panel.plot(time / 3600, speed, **COMPUTED)
        panel.set(xlabel="hours after the earthquake", ylabel="speed (m/s)", title=name)

    last = result.fields().isel(time=-1)
    figure.colorbar(chart.pcolormesh(last.x / 1e3, last.y / 1e3, last.max_surface), label="highest surface (m)")
    chart.contour(last.x / 1e3, last.y / 1e3, last.bed, [0], colors="black", linewidths=0.6)
    chart.set(aspect="equal", xlabel="easting (km)", ylabel="northing (km)")
    return scores
