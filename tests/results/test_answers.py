"""Maps of means, gauges' fields, statistics, warnings and dry land, as a user of `undular run` meets them."""

import csv
import json
import re
import shutil
import signal
from pathlib import Path

import numpy as np
from harness import ENDLESS_ISLAND, FLUME, ISLAND, RunTest, changed, fields_of, read_json

K = 2 * np.pi / 20
PERIOD = 2 * np.pi / (K * np.sqrt(9.81 / (1 + K * K / 3)))
SEICHE = {
    "model": {"type": "sgn"},
    "grid": {"x": {"min": 0, "max": 20, "cells": 80}},
    "initial": {"surface": f"1 + 0.001 * cos({K} * x)"},
    "time": {"end": 12 * PERIOD},
    "output": {
        "frames": 2,
        "fields": ["wave_height"],
        "gauges": [
            {"name": 'pier,\n"east"', "x": 10, "fields": ["u", "surface", "h"]},
            {"name": "meter", "x": 5, "fields": ["u"]},
            {"name": "buoy", "x": 20 / 6},
        ],
    },
}
WAVES = {"type": "waves", "kind": "jonswap", "height": 0.05, "period": 3}


def rows_of(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


class Statistics(RunTest):
    def test_of_a_standing_wave(self):
        for method in "staggered", "high-order":
            out = self.solve(changed(SEICHE, scheme={"method": method}), method)
            self.assertEqual(read_json(out / "job.json")["output"]["average_from"], 6 * PERIOD)
            pier, readings = SEICHE["output"]["gauges"][0]["name"], rows_of(out / "gauges.csv")
            self.assertEqual(list(readings[0]), ["time", pier + ".u", pier, pier + ".h", "meter.u", "buoy"])
            fastest = max(float(row["meter.u"]) for row in readings)
            self.assertAlmostEqual(fastest / (0.001 * 20 / PERIOD), 1, delta=0.01)

            rows, summary = rows_of(out / "statistics.csv"), read_json(out / "summary.json")
            self.assertEqual((summary["method"], summary["warnings"]), (method, []))
            self.assertEqual([row.pop("gauge") for row in rows], [pier, "meter", "buoy"])
            self.assertEqual(set(rows[1].values()), {""})
            for name, row, amplitude in (pier, rows[0], 0.001), ("buoy", rows[2], 0.0005):
                row = {key: float(value) for key, value in row.items()}
                self.assertEqual(summary["statistics"][name], row)
                for key, rise in ("mean", 0), ("highest", 1), ("lowest", -1):
                    self.assertAlmostEqual((row[key] - 1) / amplitude, rise, delta=0.03, msg=key)
                for key, height in ("hm0", 8**0.5), ("mean_height", 2), ("h_third", 2):
                    self.assertAlmostEqual(row[key] / amplitude, height, delta=0.03, msg=key)
                for key in "peak_period", "mean_period":
                    self.assertAlmostEqual(row[key] / PERIOD, 1, delta=0.003, msg=key)

    def test_continuation_changes_no_bit(self):
        for method in "staggered", "high-order":
            job = changed(ISLAND, scheme={"method": method}, time={"end": 0.6})
            self.solve(job, method)
            out = self.solve(job, method, "--resume", "--end", "1.1", "--threads", "2")
            self.undular("run", out / "job.json", "--out", "whole", "--overwrite")
            self.assert_same_results(out, self.here / "whole")
            self.assertGreater(np.nanmax(fields_of(out)["wave_height"][-1]), 0.01)

    def test_an_unfinished_run_has_none(self):
        out = self.solve(changed(ENDLESS_ISLAND, time={"end": 0.5}), "out")
        self.assertEqual(len(rows_of(out / "statistics.csv")), 2)
        steps = read_json(out / "progress.json")["steps"]
        process = self.start(ENDLESS_ISLAND, "out", "--resume")
        self.wait_for(process, out / "progress.json", "steps", steps + 1)
        process.send_signal(signal.SIGTERM)
        self.assertEqual(process.wait(), 3)
        self.assertFalse((out / "statistics.csv").exists())
        self.assertNotIn("statistics", read_json(out / "summary.json"))

    def test_the_maps_reach_the_exports(self):
        out = self.solve(ISLAND, "out")
        self.undular("export", out, "out.csv")
        table = np.genfromtxt(self.here / "out.csv", delimiter=",", names=True)
        for name in "wave_height", "mean_surface", "mean_u", "mean_v", "max_depth", "vorticity":
            np.testing.assert_array_equal(table[name], fields_of(out)[name][-1].ravel(), err_msg=name)
        for extension in "nc", "vti":
            self.undular("export", out, f"out.{extension}")
            self.assertIn(b"wave_height", (self.here / f"out.{extension}").read_bytes())
        for frame in 0, -1:  # the first has no averages yet
            for extension in "png", "tif":
                self.undular("export", out, f"{frame + 1}.{extension}", "--field", "wave_height", "--frame", frame)


class Advice(RunTest):
    def said_of(self, job, status=0):
        return self.undular("check", self.save(job), status=status).stderr

    def test_a_gauge_in_a_sponge(self):
        job = changed(FLUME, boundaries={"x": ["wall", {"type": "sponge", "width": 10}]})
        self.assertEqual(self.said_of(changed(job, output={"gauges": [{"x": 40}, {"x": 1}]})), "")
        said = self.said_of(changed(job, output={"gauges": [{"x": 39}, {"x": 41}]}))
        self.assertIn("/output/gauges/1: This gauge is inside the sponge that begins at x = 40", said)

    def test_a_short_averaging_time(self):
        job = changed(FLUME, boundaries={"x": [WAVES, "open"]}, time={"end": 300})
        self.assertNotIn("average_from", self.said_of(job))
        self.assertIn("only 20 wave periods", self.said_of(changed(job, output={"average_from": 240})))
        self.assertIn("full height", self.said_of(changed(job, output={"average_from": 0})))
        self.assertIn("will be empty", self.said_of(changed(job, output={"average_from": 300})))
        self.assertNotIn("average_from", self.said_of(changed(job, output={"average_from": 240, "gauges": []})))

    def test_short_waves_shoal_too_high_and_are_warned_of(self):
        """From kh = 2.5 to 0.3, against linear theory's constant flux of energy."""
        kh = np.array([2.5, 0.3])
        period = 2 * np.pi / np.sqrt(9.81 * kh[0] * np.tanh(kh[0]))
        depths = kh * np.tanh(kh) / (kh[0] * np.tanh(kh[0]))
        group_speeds = depths / kh * (1 + 2 * kh / np.sinh(2 * kh))
        job = {
            "model": {"type": "sgn", "bed": f"min(x / 20 - 1, {-depths[1]})", "dispersion_alpha": 1.159},
            "grid": {"x": {"min": 0, "max": 26, "cells": 650}},
            "boundaries": {"x": [{"type": "waves", "height": 1e-4, "period": period}, {"type": "sponge", "width": 4}]},
            "initial": {"surface": 0},
            "time": {"end": 60},
            "output": {"frames": 1, "average_from": 50, "gauges": [{"name": "shelf", "x": 21}]},
        }
        summary = read_json(self.solve(job, "out") / "summary.json")
        growth = summary["statistics"]["shelf"]["mean_height"] / 1e-4 / np.sqrt(group_speeds[0] / group_speeds[1]) - 1
        said = re.search(r"at least (\d+) % too high", self.said)
        self.assertTrue(1 <= growth / (int(said[1]) / 100) <= 1.5, (said[0], growth))

    def test_columns_that_cannot_be(self):
        gauges = [{"name": "a", "x": 1, "fields": ["v", "u"]}, {"name": "a.u", "x": 2}]
        said = self.said_of(changed(FLUME, output={"gauges": gauges}), status=2)
        self.assertIn('/output/gauges/0/fields/0: "v" needs a grid with 2 axes', said)
        self.assertIn('/output/gauges/0/fields/1: Its column would be "a.u"', said)

    def test_a_gain_of_energy_is_told_once(self):
        """The account in the checkpoint is given a gain, which a sound run would not make."""
        out = self.solve(FLUME, "out")
        manifest = read_json(out / "checkpoint/latest.json")
        manifest["carried"][5:8] = [value.hex() for value in (1.5, 100.0, 0.25)]
        (out / "checkpoint/latest.json").write_text(json.dumps(manifest))
        self.solve(FLUME, "out", "--resume", "--end", "3")
        (warning,) = read_json(out / "summary.json")["warnings"]
        self.assertIn("gained up to 25 % more energy", warning)
        self.assertEqual((out / "log").read_text().count(warning), 1)


class DryLand(RunTest):
    def test_lossy_frames_keep_the_shoreline(self):
        exact = fields_of(self.solve(ISLAND, "exact"))
        lossy = fields_of(self.solve(changed(ISLAND, output={"max_error": 0.05}), "lossy"))
        depth = exact["h"][:]
        self.assertGreater(depth[depth > 0].min(), exact.attrs["dry_depth"])
        np.testing.assert_array_equal(lossy["h"][:] == 0, depth == 0)
        np.testing.assert_allclose(lossy["h"][:], depth, rtol=0, atol=0.05)

    def test_a_continued_old_store_does_not_claim_to_be_free_of_films(self):
        out = Path(shutil.copytree(Path(__file__).parent / "samples/version-1", self.here / "old"))
        for end in "2", "3":
            self.undular("run", out / "job.json", "--out", out, "--resume", "--end", end)
            self.assertNotIn("dry_depth", fields_of(out).attrs)
