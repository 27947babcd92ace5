import json
import random
import shutil
import signal
import time

from harness import (
    BUBBLES,
    ENDLESS_FLUME,
    ENDLESS_ISLAND,
    FLUME,
    ISLAND,
    LOPSIDED,
    RunTest,
    changed,
    files_under,
    read_json,
)


class Interruptions(RunTest):
    def test_random_kills_leave_no_trace(self):
        dice = random.Random(4)
        for job in (ENDLESS_FLUME, ENDLESS_ISLAND):
            out, frames = self.here / job["name"], 0
            for sitting in range(6):
                threads = str(1 + sitting % 2)
                process = self.start(job, out.name, "--resume", "--checkpoint-every", "0.01", "--threads", threads)
                if sitting % 3:  # the others may be killed while they start
                    frames = self.wait_for(process, out / "checkpoint/latest.json", "frames", frames + 2)
                time.sleep(dice.uniform(0, 0.03))
                process.kill()
                process.wait()
            self.assertEqual(read_json(out / "summary.json")["status"], "running")
            self.assertIn("Resuming from", (out / "log").read_text())
            self.assertNotIn("Started again", (out / "log").read_text())
            self.assert_same_so_far(out, job)
            shutil.rmtree(self.here / "undisturbed")

    def test_each_stop_signal_ends_the_run_at_a_checkpoint(self):
        out, steps = self.here / "out", 0
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGUSR1):
            process = self.start(ENDLESS_FLUME, "out", "--resume")
            self.wait_for(process, out / "progress.json", "steps", steps + 50)
            process.send_signal(number)
            self.assertEqual(process.wait(), 3)
            summary = read_json(out / "summary.json")
            steps = summary["steps"]
            self.assertEqual(summary["status"], "stopped")
            self.assertEqual(read_json(out / "checkpoint/latest.json")["steps"], steps)
            self.assertEqual(len(files_under(out / "checkpoint")), 2)
        self.assert_same_so_far(out, ENDLESS_FLUME)

    def test_a_job_never_runs_twice_at_once(self):
        process = self.start(ENDLESS_FLUME, "out")
        self.wait_for(process, self.here / "out/progress.json", "frames", 1)
        for more in ([], ["--resume"], ["--overwrite"]):
            self.solve(ENDLESS_FLUME, "out", *more, status=4)
            self.assertIn("another run", self.said)
        self.assertIsNone(process.poll())


class Continuing(RunTest):
    def assert_continues_like_its_job(self, job, end, name):
        self.solve(job, name)
        out = self.solve(job, name, "--resume", "--end", repr(end))
        self.assertIn("Resuming from", self.said)
        self.assertEqual(read_json(out / "summary.json")["time"], end)
        self.undular("run", out / "job.json", "--out", name + "-undisturbed")
        self.assert_same_results(out, self.here / (name + "-undisturbed"))
        return out

    def test_a_continued_run_equals_an_undisturbed_one(self):
        self.assert_continues_like_its_job(changed(FLUME, output={"frames": 3}), 4.5, "thirds")
        self.assert_continues_like_its_job(ISLAND, 2.5, "island")
        self.assert_continues_like_its_job(BUBBLES, 4e-4, "bubbles")
        self.assert_continues_like_its_job(LOPSIDED, 0.008, "lopsided")

    def test_so_does_one_that_ended_between_two_frames(self):
        self.assert_continues_like_its_job(changed(ISLAND, time={"end": 0.6}), 1.1, "island")
        self.assert_continues_like_its_job(changed(LOPSIDED, output={"frames": None, "interval": 0.003}), 0.01, "big")

    def test_a_later_end_in_the_job_keeps_the_interval(self):
        out = self.solve(FLUME, "out")
        for end, frames, expected in ((4, 10, 21), (6, 30, 31), (2, 10, 31)):
            self.solve(changed(FLUME, time={"end": end}, output={"frames": frames}), "out", "--resume")
            self.assertEqual(read_json(out / "summary.json")["frames"], expected)

    def test_a_finished_run_is_left_alone_but_can_gain_an_estimate(self):
        out = self.solve(FLUME, "out", "--resume")
        before = files_under(out)
        self.solve(changed(FLUME, name="Renamed"), "out", "--resume", "--threads", "2")
        self.assertEqual(files_under(out), before)
        self.solve(changed(FLUME, verify=True), "out", "--resume")
        estimate = read_json(self.solve(changed(FLUME, verify=True), "fresh") / "summary.json")["error_estimate"]
        self.assertEqual(read_json(out / "summary.json")["error_estimate"], estimate)

    def test_a_damaged_or_missing_checkpoint_costs_only_time(self):
        def flip_a_bit(out):
            part = next(out.glob("checkpoint/latest-*"))
            data = bytearray(part.read_bytes())
            data[800] ^= 1
            part.write_bytes(data)

        self.solve(FLUME, "sound")
        sound = self.solve(FLUME, "sound", "--resume", "--end", "3")
        for name, damage, warning in (
            ("flipped", flip_a_bit, "checksum"),
            ("short", lambda out: next(out.glob("checkpoint/latest-*")).write_bytes(b"x"), "cannot read"),
            ("gauges", lambda out: (out / "gauges.csv").write_text("time\n"), "lost rows"),
            ("removed", lambda out: shutil.rmtree(out / "checkpoint"), ""),
        ):
            damage(self.solve(FLUME, name))
            self.assert_same_results(self.solve(FLUME, name, "--resume", "--end", "3"), sound)
            self.assertIn(warning, self.said)


class Refusals(RunTest):
    def assert_refused(self, job, cause, *more):
        before = files_under(self.here / "out")
        self.solve(job, "out", "--resume", *more, status=2)
        self.assertIn(cause, self.said)
        self.assertEqual(files_under(self.here / "out"), before)

    def test_changed_settings(self):
        self.solve(FLUME, "out")
        self.assert_refused(
            changed(FLUME, model={"gravity": 9.8}), "/model/gravity is now 9.8, but the run began with 9.81"
        )
        self.assert_refused(changed(FLUME, model={"lambda": 123}), "/model/lambda")
        self.assert_refused(changed(FLUME, scheme={"method": "imex"}), "/scheme/method")
        self.assert_refused(changed(FLUME, output={"gauges": [{"name": "pier", "x": 25}]}), "/output/gauges/0/x")
        self.assert_refused(changed(FLUME, output={"frames": 20}), "frames 0.1 s apart")
        self.assert_refused(FLUME, "earlier end", "--end", "1")

    def test_a_changed_input_file(self):
        job, bed = changed(FLUME, model={"bed": {"file": "bed.txt"}}), self.here / "bed.txt"
        bed.write_text("0 0\n25 0.1\n50 0\n")
        self.solve(job, "out")
        bed.write_text("0 0\n25 0.2\n50 0\n")
        self.assert_refused(job, "bed.txt differs", "--end", "3")
        bed.unlink()
        self.solve(job, "out", "--resume", "--end", "3")

    def test_later_formats(self):
        out = self.solve(FLUME, "out")
        for name, later in (("summary.json", 2), ("checkpoint/latest.json", 3), ("fields.zarr/.zmetadata", 2)):
            text = (out / name).read_text()
            document = json.loads(text)
            document.get("metadata", {}).get(".zattrs", document)["format_version"] = later
            (out / name).write_text(json.dumps(document))
            self.assert_refused(FLUME, f"format version {later}", "--end", "3")
            if "zarr" in name:
                self.assertIn("upgrade", self.undular("export", "out", "out.csv", status=2).stderr)
            (out / name).write_text(text)
