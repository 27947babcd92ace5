"""The store and the exports, as other programs read them."""

import os
import resource
import shutil
import struct
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import numpy as np
import xarray
from harness import BUBBLES, FLUME, ISLAND, LOPSIDED, RunTest, changed, files_under, read_json
from PIL import Image


def open_store(folder):
    return xarray.open_zarr(folder / "fields.zarr", chunks=None)


class Store(RunTest):
    def test_xarray_reads_the_start_as_its_formula_gives_it(self):
        for precision, dtype, tolerance in (("single", "float32", 6e-8), ("double", "float64", 1e-14)):
            data = open_store(self.solve(changed(LOPSIDED, output={"precision": precision}), precision))
            self.assertEqual((data.h.dims, data.h.dtype), (("time", "y", "x"), dtype))
            self.assertEqual((data.h.units, data.x.units, data.time.units), ("m", "m", "s"))
            np.testing.assert_allclose(data.x, -9.95 + 0.1 * np.arange(601), atol=1e-12)
            np.testing.assert_allclose(data.y, 5.05 + 0.1 * np.arange(533), atol=1e-12)
            x, y = np.meshgrid(data.x, data.y)
            for name in ("h", "surface"):
                np.testing.assert_allclose(data[name].sel(time=0), 1 + x / 500 + y * y / 40000, rtol=tolerance)
            np.testing.assert_allclose(data.u.sel(time=0), y / 1000, rtol=tolerance)
            self.assertEqual(data.u.actual_range, [float(data.u.min()), float(data.u.max())])

    def test_three_dimensions(self):
        data = open_store(self.solve(BUBBLES, "out"))
        self.assertEqual(data.pressure.dims, ("time", "z", "y", "x"))
        exact = 100000 + 20000 * np.exp(-((data.z - 0.08) ** 2 + data.y**2 + (data.x - 0.02) ** 2) / 0.03**2)
        np.testing.assert_allclose(data.pressure[0], exact, rtol=1e-9)

    def test_the_store_is_whole_at_any_moment_of_the_run(self):
        for job, interval in ((FLUME, 0.5), (LOPSIDED, 0.05)):
            job = changed(job, time={"end": 90000 * interval}, output={"frames": None, "interval": interval})
            out, frames = self.here / job["name"], 0
            process = self.start(job, out.name)
            for _ in range(3):
                frames = self.wait_for(process, out / "progress.json", "frames", frames + 1)
                data = open_store(out)
                self.assertGreaterEqual(len(data.time), frames)
                np.testing.assert_allclose(data.time, interval * np.arange(len(data.time)))
                self.assertTrue(np.isfinite(data.u[-2:]).all())
            process.terminate()

    def test_lossy_frames_keep_their_bound_and_save_room(self):
        exact = self.solve(ISLAND, "exact")
        lossy = self.solve(changed(ISLAND, output={"max_error": {"surface": 1e-4, "u": 3e-3}}), "lossy")
        for name, bound in (("surface", 1e-4), ("u", 3e-3)):
            error = float(abs(open_store(lossy)[name] - open_store(exact)[name]).max())
            self.assertTrue(bound / 4 < error <= bound, error)
            self.assertEqual(open_store(lossy)[name].error_bound, bound)
            sizes = [sum(map(len, files_under(out / "fields.zarr" / name).values())) for out in (lossy, exact)]
            self.assertLess(sizes[0], sizes[1] / 4)
        self.assertTrue(open_store(lossy).v.equals(open_store(exact).v))
        self.assertEqual((lossy / "gauges.csv").read_text(), (exact / "gauges.csv").read_text())


class Exports(RunTest):
    def export(self, folder, name, *more):
        self.undular("export", folder, name, *more)
        return self.here / name

    def test_csv_has_every_cell_exactly(self):
        for job, more, frame in (
            (FLUME, [], -1),
            (ISLAND, ["--frame", "-2"], -2),
            (BUBBLES, ["--frame", "1"], 1),
            (LOPSIDED, [], -1),
        ):
            out = self.solve(job, job["name"])
            data = open_store(out).isel(time=frame, drop=True)
            header, *rows = self.export(out, "out.csv", *more).read_text().splitlines()
            axes = list(job["grid"])
            self.assertEqual(header.split(","), axes + data.attrs["fields"])
            expected = data.to_dataframe(dim_order=axes[::-1]).reset_index()
            for name, cells in zip(header.split(","), zip(*(row.split(",") for row in rows))):
                values = np.array([float(cell or "nan") for cell in cells]).astype(data[name].dtype)
                np.testing.assert_allclose(values, expected[name], rtol=0, atol=1e-12 if name in axes else 0)

    def test_netcdf_equals_the_store(self):
        for job in (FLUME, ISLAND, BUBBLES, LOPSIDED):
            out = self.solve(job, job["name"])
            with xarray.open_dataset(self.export(out, "all.nc")) as data:
                xarray.testing.assert_equal(data, open_store(out))
                self.assertEqual((data.Conventions, data.title), ("CF-1.8", job["name"]))
                self.assertEqual(data.u.units, open_store(out).u.units)
                self.assertTrue(data.u.encoding["zlib"])
            with xarray.open_dataset(self.export(out, "one.nc", "--frame", "1", "--field", "u")) as data:
                xarray.testing.assert_equal(data, open_store(out)[["u"]].isel(time=[1]))

    def test_vtk_holds_the_frame_at_the_cell_centres(self):
        for job in (BUBBLES, LOPSIDED):
            out = self.solve(job, job["name"])
            data = open_store(out).isel(time=-1)
            head, raw = self.export(out, "out.vti").read_bytes().split(b'<AppendedData encoding="raw">\n_')
            image = ElementTree.fromstring(head + b"</VTKFile>").find("ImageData")
            origin, spacing, extent = (
                np.array(image.get(key).split(), float) for key in ("Origin", "Spacing", "WholeExtent")
            )
            for i, axis in enumerate(job["grid"]):
                np.testing.assert_allclose(
                    origin[i] + spacing[i] * np.arange(extent[2 * i + 1] + 1), data[axis], atol=1e-12
                )
            arrays = image.findall("Piece/PointData/DataArray")
            self.assertEqual([array.get("Name") for array in arrays], data.attrs["fields"])
            for array in arrays:
                start = int(array.get("offset")) + 8
                (size,) = struct.unpack_from("<Q", raw, start - 8)
                values = np.frombuffer(raw[start : start + size], array.get("type").lower())
                np.testing.assert_array_equal(values, data[array.get("Name")].values.ravel())

    def test_png_is_the_right_way_up(self):
        hump = changed(
            ISLAND,
            model={"bed": "x > 10 && y < -5 ? 2 : 0"},
            initial={"surface": "x < -10 && y > 5 ? 1.1 : 1"},
            time={"end": 0.01},
        )
        with Image.open(self.export(self.solve(hump, "out"), "map.png", "--frame", "0")) as image:
            pixels = np.asarray(image).astype(int)
        height, width, _ = pixels.shape
        red, green, blue = pixels[:, : width - 170].transpose(2, 0, 1)  # without the colour bar
        high = np.argwhere((red > 230) & (green > 220) & (blue < 150)).mean(axis=0)
        land = np.argwhere((red == 208) & (green == 190) & (blue == 152)).mean(axis=0)
        self.assertTrue(high[0] < height / 3 and high[1] < width / 3, high)
        self.assertTrue(land[0] > height * 2 / 3 and land[1] > width * 2 / 3, land)

    def test_png_of_a_profile_a_slice_and_a_flat_field(self):
        flume, bubbles = self.solve(FLUME, "flume"), self.solve(BUBBLES, "bubbles")
        views = (
            [flume],
            [flume, "--min", "0", "--max", "2"],
            [bubbles, "--slice", "y", "--position", "0"],
            [bubbles, "--slice", "y", "--position", "0.05"],
            [bubbles, "--frame", "0", "--field", "w"],
        )
        pictures = set()
        for folder, *more in views:
            with Image.open(self.export(folder, "out.png", *more)) as image:
                self.assertGreater(len(image.getcolors(1 << 20)), 50)
                pictures.add(image.tobytes())
        self.assertEqual(len(pictures), len(views))

    def test_a_failed_export_says_why_and_keeps_the_old_file(self):
        out = self.solve(FLUME, "out")
        old = self.export(out, "out.csv").read_bytes()
        for more, cause in (
            (["--frame", "11"], "0 to 10"),
            (["--frame", "-12"], "0 to 10"),
            (["--field", "v"], "h, surface, u"),
        ):
            self.assertIn(cause, self.undular("export", out, "out.csv", *more, status=2).stderr)
        (out / "fields.zarr/u/0.0").write_bytes(b"damaged")
        self.assertIn("damaged", self.undular("export", out, "out.csv", status=1).stderr)
        self.assertEqual((self.here / "out.csv").read_bytes(), old)
        self.assertEqual(sorted(os.listdir(self.here)), ["given.json", "out", "out.csv"])

    def test_an_export_that_cannot_be_written_fails_cleanly(self):
        def limit_file_size():
            resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000))

        out = self.solve(LOPSIDED, "out")
        for extension in ("csv", "nc", "vti", "png", "svg", "pdf"):
            said = self.undular("export", out, f"out.{extension}", status=1, preexec_fn=limit_file_size).stderr
            self.assertIn("cannot write", said)
            self.assertEqual(sorted(os.listdir(self.here)), ["given.json", "out"])


class StoredSamples(RunTest):
    """Folders that past versions wrote, each of a standing wave: surface = 1 + 0.001 cos(k x) cos(w t)."""

    def assert_is_the_standing_wave(self, folder, frame, time):
        self.undular("export", folder, "out.csv", "--frame", frame)
        rows = np.genfromtxt(self.here / "out.csv", delimiter=",", names=True)
        k = 2 * np.pi / 16
        w = k * np.sqrt(9.81 / (1 + k * k / 3))
        np.testing.assert_allclose(rows["surface"], 1 + 0.001 * np.cos(k * rows["x"]) * np.cos(w * time), atol=1e-5)

    def test_each_is_read_and_continued(self):
        samples = sorted((Path(__file__).parent / "samples").iterdir())
        self.assertEqual([sample.name for sample in samples], ["version-1"])
        for sample in samples:
            out = Path(shutil.copytree(sample, self.here / sample.name))
            self.assertEqual(list(open_store(out).time), [0, 0.5, 1])
            self.assert_is_the_standing_wave(out, 1, 0.5)
            said = self.undular("run", out / "job.json", "--out", out, "--resume", "--end", "2.5").stderr
            self.assertIn("Resuming from t = 1 s", said)
            self.assertEqual(read_json(out / "summary.json")["frames"], 6)
            self.assert_is_the_standing_wave(out, 2, 1)
            self.assert_is_the_standing_wave(out, -1, 2.5)
