import signal

from harness import BUBBLES, ENDLESS_ISLAND, FLUME, ISLAND, LOPSIDED, RunTest, changed, fields_of, mpirun, read_json


class Ranks(RunTest):
    def assert_ranks_leave_no_trace(self, job, counts, name="out"):
        alone = self.solve(job, name)
        for ranks in counts:
            with self.subTest(name=name, ranks=ranks):
                out = self.solve(job, f"{name}-{ranks}", program=mpirun(ranks))
                self.assert_same_results(alone, out)
                ours, theirs = read_json(out / "summary.json"), read_json(alone / "summary.json")
                self.assertEqual(ours["ranks"], ranks)
                for key in ("status", "steps", "fallback_cells", "run_up"):
                    self.assertEqual(ours.get(key), theirs.get(key), key)
        return alone

    def test_water_with_a_shoreline(self):
        depth = fields_of(self.assert_ranks_leave_no_trace(ISLAND, (1, 2, 3, 4)))["h"]
        self.assertTrue(((depth[0] == 0) & (depth[-1] > 0)).any(), "the shoreline should move")
        self.assert_ranks_leave_no_trace(changed(ISLAND, scheme={"method": "imex"}), (3,), "imex")

    def test_bubbles_in_three_dimensions(self):
        self.assert_ranks_leave_no_trace(BUBBLES, (1, 2, 3, 4))
        self.assert_ranks_leave_no_trace(changed(BUBBLES, scheme={"method": "splitting"}), (3,), "splitting")

    def test_chunks_that_cross_ranks(self):
        self.assert_ranks_leave_no_trace(LOPSIDED, (2, 3, 4))
        cube = {axis: {"min": 0, "max": 0.3, "cells": cells} for axis, cells in zip("xyz", (67, 65, 71))}
        job = changed(BUBBLES, grid=cube, time={"end": 2e-6}, output={"frames": 1}, scheme={"method": "imex"})
        self.assert_ranks_leave_no_trace(job, (3,), "cube")

    def test_one_dimension_with_each_kind_of_boundary(self):
        waves = {"type": "waves", "height": 0.05, "period": 2}
        for name, ends in (
            ("periodic", "periodic"),
            ("maker", [waves, {"type": "sponge", "width": 20}]),
            ("open", "open"),
        ):
            self.assert_ranks_leave_no_trace(
                changed(FLUME, boundaries={"x": ends}), (2 if name == "periodic" else 3,), name
            )

    def test_every_kind_of_forcing(self):
        sea = {"type": "waves", "kind": "tma", "height": 0.1, "period": 4, "direction": 20, "spread": 20}
        fault = {"x": 8, "y": 2, "depth": 1, "length": 6, "width": 3, "strike": 20, "dip": 30, "rake": 90, "slip": 0.3}
        for name, motion, sides in (
            ("seas", "0.1 * exp(-(x - 14 + 2 * t)^2 - (y - 8)^2 / 4)", [sea, "open"]),
            ("joined", "0.1 * t * exp(-(x - 9)^2 - (y - 1)^2)", "periodic"),
            ("held", {"faults": [fault]}, [{"type": "inflow", "discharge": 0.05}, {"type": "level", "elevation": 0}]),
        ):
            wall = {"points": [[4, -1], [9, 8], [3, 14]], "crest": -0.02}
            job = {
                "model": {"type": "sgn", "bed": "x / 10 - 1.5 + 0.2 * sin(y)", "bed_motion": motion, "walls": [wall]},
                "grid": {"x": {"min": 0, "max": 20, "cells": 40}, "y": {"min": 0, "max": 16, "cells": 32}},
                "boundaries": {"x": [sea, "wall"], "y": sides},
                "initial": {},
                "time": {"end": 4},
                "output": {"frames": 2, "precision": "double"},
            }
            self.assert_ranks_leave_no_trace(job, (3,), name)

    def test_threads_within_ranks_an_input_file_and_the_estimate(self):
        (self.here / "bed.txt").write_text("0 0\n25 0.2\n50 0\n")
        job = changed(FLUME, model={"bed": {"file": "bed.txt"}}, verify=True)
        alone, out = self.solve(job, "alone"), self.solve(job, "out", "--threads", "2", program=mpirun(2))
        self.assert_same_results(alone, out)
        ours, theirs = (read_json(folder / "summary.json")["error_estimate"]["total"] for folder in (out, alone))
        self.assertAlmostEqual(ours / theirs, 1, places=4)

    def test_a_checkpoint_resumes_on_another_number_of_ranks(self):
        for job, ends in ((ISLAND, ("2", "2.5")), (BUBBLES, ("3e-4", "4e-4"))):
            self.solve(job, job["name"], program=mpirun(3))
            self.solve(job, job["name"], "--resume", "--end", ends[0], program=mpirun(4))
            self.assertIn("Resuming from", self.said)
            out = self.solve(job, job["name"], "--resume", "--end", ends[1])
            self.assertIn("Resuming from", self.said)
            self.undular("run", out / "job.json", "--out", "undisturbed", "--overwrite")
            self.assert_same_results(out, self.here / "undisturbed")

    def test_a_signal_to_mpirun_stops_all_ranks_at_a_checkpoint(self):
        out, frames = self.here / "out", 0
        for ranks in (2, 3):
            process = self.start(ENDLESS_ISLAND, "out", "--resume", program=mpirun(ranks))
            self.wait_for(process, out / "progress.json", "frames", frames + 2)
            process.send_signal(signal.SIGUSR1)
            self.assertEqual(process.wait(), 3)
            frames = read_json(out / "summary.json")["frames"]
            self.assertEqual(read_json(out / "checkpoint/latest.json")["ranks"], ranks)
        self.assert_same_so_far(out, ENDLESS_ISLAND, tables=("gauges.csv",))

    def test_a_refusal_is_said_once(self):
        narrow = changed(FLUME, grid={"x": {"min": 0, "max": 50, "cells": 20}})
        self.solve(narrow, "out", program=mpirun(3), status=2)
        self.assertEqual(self.said.count("/resources/ranks"), 1, self.said)
