import csv
import math
import resource
import shlex
import subprocess

import numpy as np
from harness import BUBBLES, FLUME, ISLAND, LOPSIDED, UNDULAR, RunTest, changed, fields_of, read_json


def rows_of(path):
    with path.open(newline="") as file:
        return list(csv.reader(file))


class ResultFolder(RunTest):
    def test_summary_history_and_log(self):
        out = self.solve(FLUME, "out")
        summary = read_json(out / "summary.json")
        for key, value in {"format_version": 1, "status": "succeeded", "threads": 1, "time": 2, "frames": 11}.items():
            self.assertEqual(summary[key], value, key)
        for key in ("steps", "lambda", "wall_seconds", "cpu_seconds", "cell_steps_per_second"):
            self.assertGreater(summary[key], 0, key)
        self.assertLess(abs(summary["mass_drift"]), 1e-12)
        self.assertLess(abs(summary["energy_drift"]), 1e-2)
        self.assertNotIn("error", summary)
        self.assertEqual(read_json(out / "job.json")["model"]["lambda"], summary["lambda"])
        self.assertEqual(read_json(out / "progress.json")["fraction"], 1)
        self.assertIn("Finished", (out / "log").read_text())
        history = np.genfromtxt(out / "history.csv", delimiter=",", names=True)
        np.testing.assert_array_equal(history["time"], fields_of(out)["time"][:])
        np.testing.assert_allclose(history["mass"], fields_of(out)["h"][:].sum(axis=1) * 50 / 203, rtol=1e-12)

    def test_frames_land_on_their_times(self):
        for name, output, end, times in (
            ("count", {"frames": 7}, 0.7, [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]),
            ("interval", {"frames": None, "interval": 0.3}, 1, [0, 0.3, 0.6, 0.9, 1]),
            ("wide", {"frames": None, "interval": 5}, 1, [0, 1]),
        ):
            out = self.solve(changed(FLUME, output=output, time={"end": end}), name)
            self.assertEqual(list(fields_of(out)["time"][:]), times)

    def test_a_gauge_sees_the_soliton_pass_when_theory_says(self):
        gauge = np.genfromtxt(self.solve(FLUME, "out") / "gauges.csv", delimiter=",", names=True)
        speed, wave_number = math.sqrt(9.81 * 1.2), math.sqrt(3 * 0.2 / (4 * 1.2))
        exact = 1 + 0.2 / np.cosh(wave_number * (24 - 20 - speed * gauge["time"])) ** 2
        np.testing.assert_allclose(gauge["pier"], exact, atol=2e-3)
        self.assertEqual(gauge["time"][0], 0)
        self.assertGreater(gauge["time"][-1], 1.9)

    def test_gauge_times_have_all_their_digits(self):
        out = self.solve(changed(FLUME, output={"gauge_interval": 0.0123456789}), "out")
        times = np.genfromtxt(out / "gauges.csv", delimiter=",", names=True)["time"]
        np.testing.assert_allclose(times, 0.0123456789 * np.arange(163), rtol=1e-14)

    def test_users_text_stays_text(self):
        names = ['a,"b"', "=1+1", "Пирс"]
        job = changed(FLUME, name="one\x1b[2J\ntwo", output={"gauges": [{"name": name, "x": 1} for name in names]})
        out = self.solve(job, "out")
        self.assertEqual(rows_of(out / "gauges.csv")[0], ["time", 'a,"b"', "'=1+1", "Пирс"])
        self.assertIn("one [2J two", (out / "log").read_text())
        self.assertEqual(fields_of(out).attrs["title"], job["name"])

    def test_dry_land(self):
        out = self.solve(ISLAND, "out")
        for _, sea, *_, top in rows_of(out / "gauges.csv")[1:]:
            self.assertAlmostEqual(float(sea), 1, delta=0.3)
            self.assertEqual(top, "")
        self.assertIn("run_up", read_json(out / "summary.json"))
        fields = fields_of(out)
        wet = fields["surface"][:][fields["h"][:] > 0]
        self.assertEqual(fields["surface"].attrs["wet_range"], [wet.min(), wet.max()])

    def test_the_folders_job_gives_the_same_result_without_the_original_files(self):
        for folder, text in (("a", "0 0\n50 0.3\n"), ("b", "0 1\n50 1.1\n")):
            (self.here / folder).mkdir()
            (self.here / folder / "data.txt").write_text(text)
        files = {"model": {"bed": {"file": "a/data.txt"}}, "initial": {"surface": {"file": "b/data.txt"}}}
        out = self.solve(changed(FLUME, boundaries={"x": "wall"}, **files), "out")
        for folder in "ab":
            (self.here / folder / "data.txt").unlink()
        self.undular("run", "out/job.json", "--out", "again")
        self.assert_same_results(out, self.here / "again")

    def test_the_inputs_option_allows_no_paths(self):
        (self.here / "files").mkdir()
        for name in ("files/bed", "outside"):
            (self.here / name).write_text("0 0\n50 0\n")
        self.solve(changed(FLUME, model={"bed": {"file": "bed"}}), "out", "--inputs", "files")
        self.solve(changed(FLUME, model={"bed": {"file": "../outside"}}), "other", "--inputs", "files", status=2)
        self.assertIn("not a path", self.said)

    def test_threads_leave_no_trace(self):
        for job in (LOPSIDED, BUBBLES):
            one, three = (self.solve(job, job["name"] + count, "--threads", count) for count in "13")
            self.assert_same_results(one, three)

    def test_verify_adds_an_estimate_and_changes_no_result(self):
        out = self.solve(changed(FLUME, verify=True), "out")
        estimate = read_json(out / "summary.json")["error_estimate"]
        self.assertEqual((estimate["field"], estimate["units"]), ("surface", "m"))
        for part in ("grid", "relaxation", "total"):
            self.assertTrue(0 < estimate[part] < 0.01, estimate)
        self.assertIn(estimate["advice"], self.said)
        self.assert_same_results(out, self.solve(FLUME, "plain"))

    def test_the_advice_names_what_to_refine(self):
        for cells, relaxation, advice in ((32, 2000, "The grid causes"), (800, 30, "model.lambda = 120")):
            grid = {"x": {"min": 0, "max": 50, "cells": cells}}
            job = changed(FLUME, verify=True, grid=grid, model={"lambda": relaxation})
            self.assertIn(advice, read_json(self.solve(job, str(cells)) / "summary.json")["error_estimate"]["advice"])


class Failures(RunTest):
    def assert_failed_with_frames(self, out, cause):
        summary = read_json(out / "summary.json")
        self.assertEqual(summary["status"], "failed")
        self.assertRegex(summary["error"], cause)
        self.assertIn(summary["error"], self.said)
        kept = fields_of(out)["u"][:]
        self.assertEqual(len(kept), summary["frames"])
        self.assertTrue(np.isfinite(kept).all())
        return len(kept)

    def test_an_unstable_run_keeps_its_frames(self):
        drive = {"type": "pressure", "pressure": "t < 0.00025 ? 100000 : 1e14"}
        job = {
            "model": {**BUBBLES["model"], "lambda": 1e6},
            "grid": {"x": {"min": 0, "max": 0.2, "cells": 100}},
            "boundaries": {"x": [drive, "wall"]},
            "initial": {"pressure": 100000},
            "time": {"end": 0.001},
            "output": {"frames": 10},
        }
        self.assertEqual(self.assert_failed_with_frames(self.solve(job, "out", status=1), r"t = .*x = "), 3)

    def test_a_write_that_fails_ends_the_run_and_it_can_be_resumed(self):
        job = changed(FLUME, output={"gauge_interval": 1e-4})

        def limit_file_size():
            resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

        out = self.solve(job, "out", status=1, preexec_fn=limit_file_size)
        self.assert_failed_with_frames(out, "gauges.csv: File too large")
        self.assertRegex((out / "gauges.csv").read_text(), r"(^|\n)\Z")
        self.assert_same_results(self.solve(job, "out", "--resume"), self.solve(job, "undisturbed"))

    def test_a_full_disk_is_recorded_on_that_disk(self):
        (self.here / "small").mkdir()
        private = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
        mount = "mount -t tmpfs -o size=8m none small"
        if subprocess.run([*private, mount], cwd=self.here, capture_output=True, check=False).returncode:
            self.skipTest("this user cannot mount a small disk")
        job = self.save(changed(LOPSIDED, output={"frames": 40}))
        script = f"{mount}; {shlex.quote(UNDULAR)} run {job} --out small/out; s=$?; cp -r small/out .; exit $s"
        self.said = self.undular(script, program=private, status=1).stderr
        self.assertGreater(self.assert_failed_with_frames(self.here / "out", "the disk is full"), 0)
