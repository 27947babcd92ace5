"""Maps in and out, held against GDAL: it writes the inputs, works out the right beds, and places the results."""

import fcntl
import json
import os
import signal
import subprocess
import time

import netCDF4
import numpy as np
import xarray
from harness import PATIENCE, UNDULAR, RunTest, changed, fields_of, read_json
from osgeo import gdal, osr

gdal.UseExceptions()

UTM = "EPSG:32618"
WEST, SOUTH = 431000, 4003000
COAST = {
    "name": "Kāneʻohe 🌊",
    "model": {"type": "sgn", "dispersion": False},
    "grid": {
        "crs": UTM,
        "x": {"min": WEST, "max": WEST + 1600, "cells": 80},
        "y": {"min": SOUTH, "max": SOUTH + 900, "cells": 36},
    },
    "initial": {"surface": 0},
    "time": {"end": 0.01},
    "output": {"frames": 1, "precision": "double", "fields": ["bed"]},
    "scheme": {"precision": "double"},
}
OWN_SYSTEM = "+proj=tmerc +lat_0=36 +lon_0=-75.7 +k=0.9999 +x_0=50000 +y_0=10000 +datum=WGS84"


def system(text):
    reference = osr.SpatialReference()
    reference.SetFromUserInput(text)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def transform(source, target, x, y):
    x, y = np.broadcast_arrays(x, y)
    points = np.column_stack([x.ravel(), y.ravel()]).astype(float)
    moved = np.array(osr.CoordinateTransformation(system(source), system(target)).TransformPoints(points))
    return moved[:, 0].reshape(x.shape), moved[:, 1].reshape(x.shape)


def slope(x, y):
    """A shift of 1 m changes it by 1 cm or more, and no mirror image equals it."""
    return -50 + (x - WEST) / 100 + (y - SOUTH) / 40


def centres(folder):
    store = fields_of(folder)
    return np.meshgrid(store["x"][:], store["y"][:])


class Maps(RunTest):
    def write(self, name, crs, west, north, step, values, kind=gdal.GDT_Float64, options=(), driver="GTiff", **band):
        """`band` names further setters of the band, such as NoDataValue."""
        image = gdal.GetDriverByName("MEM").Create("", values.shape[1], values.shape[0], 1, kind)
        image.SetGeoTransform([west, step, 0, north, 0, -step])
        if crs:
            image.SetSpatialRef(system(crs))
        if band.pop("points", False):
            image.SetMetadataItem("AREA_OR_POINT", "Point")
        image.GetRasterBand(1).WriteArray(values)
        for setter, value in band.items():
            getattr(image.GetRasterBand(1), f"Set{setter}")(value)
        gdal.GetDriverByName(driver).CreateCopy(str(self.here / name), image, options=list(options))
        return {"file": name}

    def write_slope(self, name, crs, pack=lambda bed: bed, side=70, states=True, **more):
        """The slope, in a file of that system that lies around the grid."""
        x, y = transform(UTM, crs, WEST + np.array([[-200, 1800]]), SOUTH + np.array([[-200], [1100]]))
        step = max(np.ptp(x), np.ptp(y)) / side
        along = (np.arange(side) + 0.5) * step
        bed = slope(*transform(crs, UTM, x.min() + along[None, :], y.max() - along[:, None]))
        return self.write(name, crs if states else None, x.min(), y.max(), step, pack(bed), **more)

    def bed_of(self, bed, job=COAST, **options):
        out = self.solve(changed(job, model={"bed": bed}), "out", "--overwrite", **options)
        return (*centres(out), fields_of(out)["bed"][:])

    def assert_slope(self, bed, tolerance=1e-4):
        x, y, values = self.bed_of(bed)
        np.testing.assert_allclose(values, slope(x, y), atol=tolerance, rtol=0)

    def refusal(self, bed, job=COAST):
        return self.undular("check", self.save(changed(job, model={"bed": bed})), status=2).stderr


class Reading(Maps):
    def test_every_way_to_store_a_geotiff(self):
        tiles = ["TILED=YES", "BLOCKXSIZE=16", "BLOCKYSIZE=32"]
        for options in (
            [],
            [*tiles, "COMPRESS=DEFLATE", "PREDICTOR=3"],
            ["COMPRESS=LZW", "BLOCKYSIZE=70", "ENDIANNESS=BIG"],
            [*tiles, "COMPRESS=ZSTD", "BIGTIFF=YES"],
        ):
            with self.subTest(options):
                self.assert_slope(self.write_slope("bed.tif", UTM, kind=gdal.GDT_Float32, options=options))
        self.assert_slope(self.write_slope("bed.tif", UTM, points=True))
        for kind, offset in ((gdal.GDT_Int16, 0), (gdal.GDT_UInt16, -80), (gdal.GDT_Int32, 0)):
            packing = {"kind": kind, "Scale": 0.002, "Offset": offset}
            self.assert_slope(self.write_slope("bed.tif", UTM, lambda bed: (bed - offset) / 0.002, **packing), 1e-3)

    def test_bands(self):
        self.write_slope("bed.tif", UTM)
        for layout in ("PIXEL", "BAND"):
            command = f"-b 1 -b 1 -scale_1 0 1 0 2 -scale_2 0 1 0 1 -co INTERLEAVE={layout} -co COMPRESS=LZW"
            gdal.Translate(str(self.here / "two.tif"), str(self.here / "bed.tif"), options=command)
            self.assert_slope({"file": "two.tif", "band": 2})
        self.assertIn("has 2 bands", self.refusal({"file": "two.tif", "band": 3}))

    def test_any_system_is_reprojected_with_its_units(self):
        survey_foot = 1200 / 3937
        for crs, unit in (
            ("EPSG:4326", 1),
            ("EPSG:32617", 1),
            ("EPSG:3857", 1),
            ("EPSG:2264+6360", survey_foot),  # North Carolina's state plane, and heights, in feet
            ("EPSG:4326+5715", -1),  # depths
            (OWN_SYSTEM + " +units=us-ft", 1),
        ):
            with self.subTest(crs):
                self.assert_slope(self.write_slope("bed.tif", crs, lambda bed: bed / unit))
        self.assert_slope(self.write_slope("bed.tif", UTM, lambda bed: bed / 0.3048, UnitType="ft"))
        self.assertIn('unit "cubit"', self.refusal(self.write_slope("bed.tif", UTM, UnitType="cubit")))

    def test_other_formats_state_their_system_or_are_told(self):
        self.assert_slope(self.write_slope("bed.nc", "EPSG:2264", driver="netCDF"))
        self.assertIn("are in feet", self.said)
        with netCDF4.Dataset(self.here / "bed.nc", "a") as file:  # leaves the CF parameters
            for name in ("crs_wkt", "spatial_ref"):
                file[file["Band1"].grid_mapping].delncattr(name)
        self.assert_slope({"file": "bed.nc"}, 1e-3)
        self.assert_slope(self.write_slope("beside.asc", "EPSG:32617", driver="AAIGrid"))
        self.assertIn("Zone_17N", read_json(self.here / "out/job.json")["model"]["bed"]["crs"])
        self.assert_slope(self.write_slope("bare.asc", "EPSG:4326", states=False, driver="AAIGrid"))
        self.assertIn("taken for degrees", self.said)
        self.assert_slope(self.write_slope("bed.grd", UTM, states=False, driver="GSAG"))
        bare = self.write_slope("bare.xyz", "EPSG:32617", states=False, driver="XYZ", kind=gdal.GDT_Float32)
        self.assertIn("does not cover", self.refusal(bare))
        self.assert_slope(bare | {"crs": "EPSG:32617"})

    def test_scattered_soundings_in_degrees(self):
        random = np.random.default_rng(1)
        x, y = WEST + random.uniform(-400, 2000, 500), SOUTH + random.uniform(-400, 1300, 500)
        lon, lat = transform(UTM, "EPSG:4326", x, y)
        np.savetxt(self.here / "soundings.csv", np.c_[lat, lon, -slope(x, y)], delimiter=",", header="lat,lon,depth")
        self.assert_slope({"file": "soundings.csv", "positive": "down"})

    def test_holes_are_refused_or_filled(self):
        def pitted(marker):
            return lambda bed: np.where(np.hypot(*np.ogrid[-20:50, -30:40]) < 3, marker, bed)

        for crs, marker in ((UTM, -9999.9), ("EPSG:4326", np.nan), ("EPSG:4326", -3.4028235e38)):
            bed = self.write_slope("bed.tif", crs, pitted(marker), kind=gdal.GDT_Float32, NoDataValue=marker)
            self.assertIn("holes (no data)", self.refusal(bed))
        self.assertIn("it holds -9999", self.refusal(self.write_slope("bed.tif", "EPSG:4326", pitted(-9999))))
        x, y, values = self.bed_of({"file": "bed.tif", "nodata": -9999, "fill": 2})
        self.assertTrue(20 < np.sum(values == 2) < 200)
        np.testing.assert_allclose(values[values != 2], slope(x, y)[values != 2], atol=1e-4)

    def test_files_that_cannot_be_placed_or_read_say_why(self):
        self.write_slope("bed.tif", UTM, options=["COMPRESS=LZW"])
        whole = (self.here / "bed.tif").read_bytes()
        for size in (6, 100, len(whole) // 3):
            (self.here / "cut.tif").write_bytes(whole[:size])
            self.assertIn("damaged or cut short", self.refusal({"file": "cut.tif"}))
        image = gdal.Open(str(self.here / "bed.tif"), gdal.GA_Update)
        gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", "YES")
        image.CreateMaskBand(gdal.GMF_PER_DATASET)
        image.FlushCache()
        self.assertIn("with a mask", self.refusal({"file": "bed.tif"}))
        image.SetGeoTransform([WEST, 20, 3, SOUTH, 3, -20])
        image.FlushCache()
        self.assertIn("rotated", self.refusal({"file": "bed.tif"}))
        gdal.GetDriverByName("GTiff").Create(str(self.here / "bare.tif"), 9, 9)
        self.assertIn("no coordinates", self.refusal({"file": "bare.tif"}))

    def test_a_list_lays_a_survey_over_a_regional_grid(self):
        regional = self.write_slope("regional.tif", "EPSG:4326")
        heights = np.full((40, 60), -7.0)
        heights[:, 40:] = -9999
        survey = self.write("survey.tif", UTM, WEST + 200, SOUTH + 700, 10, heights, NoDataValue=-9999)
        x, y, values = self.bed_of([regional, survey])
        surveyed = (abs(x - WEST - 400) < 200) & (abs(y - SOUTH - 500) < 200)
        np.testing.assert_allclose(values, np.where(surveyed, -7, slope(x, y)), atol=1e-4)
        self.assertIn("above the files before it", self.said)
        self.bed_of([survey, regional])
        self.assertIn("hides the files before it", self.said)
        self.assertIn("lies outside all of them", self.refusal([survey, survey]))
        self.assertIn("/model/bed/1: absent.tif", self.refusal([survey, {"file": "absent.tif"}]))

    def test_a_moving_bed_in_degrees_follows_the_grid(self):
        lon, lat = np.meshgrid(-75.78 + np.arange(18) / 1000, 36.16 + np.arange(25) / 1000)
        east, north = transform("EPSG:4326", UTM, lon, lat)
        times = np.array([0, 0.004, 0.008])
        rise = times[:, None, None] * slope(east, north)
        header = "18 mx\n25 my\n3 mt\n-75.78 xlower\n36.16 ylower\n0 t0\n0.001 dx\n0.001 dy\n0.004 dt"
        np.savetxt(self.here / "rise.tt3", rise[:, ::-1].reshape(-1, 18), header=header, comments="")
        columns = np.broadcast_arrays(times[:, None, None], lon, lat, rise)
        np.savetxt(self.here / "rise.tt1", np.column_stack([column.ravel() for column in columns]))
        axes = {"time": ("time", times * 1000, {"units": "ms"}), "lat": lat[:, 0], "lon": lon[0]}
        xarray.Dataset({"dz": (("time", "lat", "lon"), rise)}, axes).to_netcdf(self.here / "rise.nc")
        for name in ("rise.tt3", "rise.tt1", "rise.nc"):
            job = changed(COAST, model={"bed_motion": {"file": name}}, output={"frames": 5})
            x, y, beds = self.bed_of(-100, job)
            covered = transform(UTM, "EPSG:4326", x, y)[0] < lon.max() + 0.0005
            self.assertTrue(0.2 < covered.mean() < 0.8)
            inner = ~covered | (transform(UTM, "EPSG:4326", x, y)[0] < lon.max())
            for frame, seconds in ((0, 0), (3, 0.006), (5, 0.008)):
                expected = np.where(covered, seconds * slope(x, y), 0) - 100
                np.testing.assert_allclose(beds[frame][inner], expected[inner], atol=1e-5, rtol=0, err_msg=name)

    def test_global_grids_wrap(self):
        def globe(lon, lat):
            return -3000 + 500 * np.sin(np.radians(2 * lon)) + 10 * lat

        lat = np.arange(89.75, -90, -0.5)[:, None]
        for west, columns, box in ((0, 720, (-0.6, 0.6)), (-180, 720, (179.4, -179.4)), (-180.25, 721, (179.4, 180.6))):
            bed = self.write("globe.tif", "EPSG:4326", west, 90, 0.5, globe(west + 0.25 + np.arange(columns) / 2, lat))
            grid = {"lon": dict(zip(("min", "max"), box)), "lat": {"min": -17, "max": -16}, "cell": 5000}
            x, y, values = self.bed_of(bed, COAST | {"grid": grid})
            crs = read_json(self.here / "out/job.json")["grid"]["crs"]
            np.testing.assert_allclose(values, globe(*transform(crs, "EPSG:4326", x, y)), atol=0.01, rtol=0)

    def test_a_box_may_be_the_whole_of_its_file(self):
        bed = self.write("bed.asc", None, 204.9, 19.77, 0.001, np.full((60, 70), -30.0), driver="AAIGrid")
        grid = {"lon": {"min": -155.1, "max": -155.03}, "lat": {"min": 19.71, "max": 19.77}, "cell": 100}
        gauge = {"name": "tide", "lon": 204.9447, "lat": 19.7308}
        job = changed(COAST | {"grid": grid}, output={"gauges": [gauge]})
        self.assertTrue(np.all(self.bed_of(bed, job)[2] == -30))
        self.assertIn("took the nearest values", self.said)
        resolved = read_json(self.here / "out/job.json")
        self.assertEqual(resolved["grid"]["crs"], "EPSG:32605")
        x, y = transform("EPSG:4326", "EPSG:32605", [[-155.1, -155.03]], [[19.71], [19.77]])
        for axis, corners in ((resolved["grid"]["x"], x), (resolved["grid"]["y"], y)):
            self.assertTrue(0 <= corners.min() - axis["min"] < 100 and 0 <= axis["max"] - corners.max() < 100)
            self.assertEqual(axis["max"] - axis["min"], 100 * axis["cells"])
        placed = resolved["output"]["gauges"][0]
        expected = transform("EPSG:4326", "EPSG:32605", -155.0553, 19.7308)
        np.testing.assert_allclose([placed["x"], placed["y"]], expected, atol=1e-3, rtol=0)
        self.undular("run", "out/job.json", "--out", "again", "--threads", 1)
        self.assert_same_results(self.here / "out", self.here / "again")
        self.solve(changed(job, model={"bed": bed}), "out", "--resume", "--end", 0.02)
        wider = changed(job, grid={"lon": {"min": -155.11, "max": -155.03}})
        self.assertIn("does not cover the domain", self.refusal(bed, wider))


class Writing(Maps):
    def test_gdal_places_all_three_formats(self):
        for crs in (UTM, OWN_SYSTEM):
            job = changed(
                COAST,
                grid={"crs": crs},
                model={"bed": f"(x - {WEST}) / 100 + (y - {SOUTH}) / 40 - 30"},
                output={"fields": ["bed", "max_surface"], "precision": "single" if crs == UTM else "double"},
            )
            out = self.solve(job, "out", "--overwrite")
            for name in ("map.tif", "map.nc"):
                self.undular("export", out, name)
            for name in (f"{self.here}/map.tif", f'NETCDF:"{self.here}/map.nc":bed', f'ZARR:"{out}/fields.zarr":/bed'):
                with self.subTest(crs=crs, name=name):
                    image = gdal.Open(name)
                    np.testing.assert_allclose(
                        transform(image.GetProjection(), "EPSG:4326", WEST, SOUTH),
                        transform(crs, "EPSG:4326", WEST, SOUTH),
                        atol=1e-9,
                        rtol=0,
                    )
                    self.assertEqual(image.GetSpatialRef().GetAuthorityCode(None), "32618" if crs == UTM else None)
                    values, (west, dx, _, first, _, dy) = image.GetRasterBand(1).ReadAsArray(), image.GetGeoTransform()
                    x, y = np.meshgrid(west + dx * (np.arange(80) + 0.5), first + dy * (np.arange(36) + 0.5))
                    np.testing.assert_allclose(values, slope(x, y) + 20, atol=1e-5)
            self.assertEqual(gdal.Open(f'ZARR:"{out}/fields.zarr":/max_surface:1').GetGeoTransform()[0], WEST)
            image = gdal.Open(str(self.here / "map.tif"))
            bed, highest = image.GetRasterBand(1), image.GetRasterBand(2)
            self.assertEqual((highest.GetDescription(), highest.GetUnitType()), ("max_surface", "m"))
            np.testing.assert_array_equal(highest.ReadAsArray() == highest.GetNoDataValue(), bed.ReadAsArray() >= 0)
            with xarray.open_zarr(out / "fields.zarr", chunks=None, decode_coords="all") as store:
                self.assertEqual(store.title, COAST["name"])
                self.assertEqual(store.bed.crs.grid_mapping_name, "transverse_mercator")
            np.testing.assert_array_equal(self.bed_of({"file": "map.tif"}, job)[2][::-1], bed.ReadAsArray())

    def test_a_tall_map_has_its_rows_in_order(self):
        job = changed(COAST, grid={"x": {"min": WEST, "max": WEST + 300, "cells": 300}}, model={"bed": "-9 - x / y"})
        job["grid"]["y"]["cells"] = 1100
        out = self.solve(changed(job, time={"end": 1e-4}), "out")
        self.undular("export", out, "map.tiff")
        rows = gdal.Open(str(self.here / "map.tiff")).ReadAsArray()
        np.testing.assert_array_equal(rows[::-1], fields_of(out)["bed"][:])

    def test_noise_that_does_not_compress_reads_back(self):
        noise = -np.exp(np.random.default_rng(2).uniform(-1, 1, (8, 8)))
        grid = {"x": {"min": WEST, "max": WEST + 80, "cells": 8}, "y": {"min": SOUTH, "max": SOUTH + 80, "cells": 8}}
        values = self.bed_of(self.write("noise.tif", UTM, WEST, SOUTH + 80, 10, noise), changed(COAST, grid=grid))[2]
        np.testing.assert_allclose(values[::-1], noise, rtol=1e-6)
        self.undular("export", "out", "map.tif")
        np.testing.assert_array_equal(gdal.Open(str(self.here / "map.tif")).ReadAsArray(), values[::-1])

    def test_a_flume_is_no_map(self):
        out = self.solve(COAST | {"grid": {"x": COAST["grid"]["x"]}, "initial": {"surface": 1}}, "out")
        self.assertIn("needs a 2-D run", self.undular("export", out, "map.tif", status=2).stderr)


class Files(Maps):
    def test_netcdf_needs_no_locks(self):
        bed = self.write_slope("bed.nc", UTM, driver="netCDF", options=["FORMAT=NC4"])
        with open(self.here / "bed.nc", "rb") as held:
            fcntl.flock(held, fcntl.LOCK_EX)
            self.assert_slope(bed)
        self.assertIn("has it locked", self.said)
        (self.here / "nolock.c").write_text("#include <errno.h>\nint flock() { errno = ENOLCK; return -1; }")
        subprocess.run(["cc", "-shared", "-fPIC", "-o", "nolock.so", "nolock.c"], cwd=self.here, check=True)
        no_locks = {"LD_PRELOAD": str(self.here / "nolock.so"), "HDF5_USE_FILE_LOCKING": "TRUE"}
        values = self.bed_of(bed, env=no_locks)[2]
        self.undular("export", "out", "map.nc", env=no_locks)
        with netCDF4.Dataset(self.here / "map.nc") as file:
            np.testing.assert_array_equal(file["bed"][:], values)

    def test_a_cached_bed_is_the_same_until_its_file_changes(self):
        cache = {"UNDULAR_CACHE": str(self.here / "cache")}
        finer = changed(COAST, grid={"x": COAST["grid"]["x"] | {"cells": 81}})
        for name, driver in (("bed.asc", "AAIGrid"), ("bed.xyz", "XYZ")):
            bed = self.write_slope(name, "EPSG:4326", side=130, states=False, driver=driver)
            for job in (COAST, finer):  # the second finds the file parsed, but not yet interpolated
                given = self.save(changed(job, model={"bed": bed}))
                answers = [self.undular("check", given, "--json", env=env) for env in ({}, cache, cache)]
                reports = [json.loads(answer.stdout) for answer in answers]
                for key in ("job", "warnings"):
                    self.assertEqual([report[key] for report in reports], [reports[0][key]] * 3)
                self.assertEqual(len({report["estimate"]["memory_bytes"] for report in reports}), 1)
            np.testing.assert_array_equal(self.bed_of(bed, finer, env=cache)[2], self.bed_of(bed, finer)[2])
        self.assertEqual(len(list((self.here / "cache").glob("*.parsed"))), 6)
        self.write_slope(name, "EPSG:4326", lambda bed: bed - 1, side=130, states=False, driver=driver)
        x, y, values = self.bed_of(bed, env=cache)
        np.testing.assert_allclose(values, slope(x, y) - 1, atol=1e-4)

    def test_only_a_read_only_upload_is_linked(self):
        bed = self.write_slope("bed.tif", UTM)
        for mode, more, links in ((0o644, ["--inputs", "."], 1), (0o444, [], 1), (0o444, ["--inputs", "."], 2)):
            (self.here / "bed.tif").chmod(mode)
            self.solve(changed(COAST, model={"bed": bed}), "out", "--overwrite", *more)
            self.assertEqual((self.here / "out/inputs/bed.tif").stat().st_nlink, links)

    def test_a_signal_stops_the_reading(self):
        """The bed's .prj is a pipe that nobody writes to, so the reading would never end."""
        bed = self.write_slope("bed.asc", UTM, states=False, driver="AAIGrid")
        os.mkfifo(self.here / "bed.prj")
        command = [UNDULAR, *self.run_arguments(changed(COAST, model={"bed": bed}), "out", [])]
        with subprocess.Popen(command, cwd=self.here, stderr=subprocess.PIPE, text=True) as process:
            self.addCleanup(process.kill)
            deadline = time.monotonic() + PATIENCE
            while True:
                try:
                    pipe = os.open(self.here / "bed.prj", os.O_WRONLY | os.O_NONBLOCK)
                    break
                except OSError:  # it has no reader yet
                    self.assertTrue(process.poll() is None and time.monotonic() < deadline)
                    time.sleep(0.005)
            self.addCleanup(os.close, pipe)
            process.send_signal(signal.SIGTERM)
            self.assertIn("Stopped while reading", process.communicate(timeout=PATIENCE)[1])
        self.assertEqual(process.returncode, 3)
        self.assertFalse((self.here / "out").exists())
