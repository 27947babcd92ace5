import json
import os
import pty
import subprocess

from harness import FLUME, UNDULAR, RunTest, changed, files_under, read_json


class CommandLine(RunTest):
    def test_help_and_version(self):
        listed = self.undular("--help").stdout
        for command in ("run", "check", "export", "example", "serve", "user", "backup"):
            self.assertIn(f"\n  {command} ", listed)
            self.assertIn(f"undular {command}", self.undular(command, "--help").stdout)
        self.assertRegex(self.undular("--version").stdout, r"^undular \d+\.\d+\.\d+\n$")

    def test_mistakes_are_named_and_leave_nothing_behind(self):
        job = self.save(FLUME)
        for arguments, cause in (
            (["walk"], 'no command "walk"'),
            (["run", job], "--out"),
            (["run", "--out", "out"], "missing"),
            (["run", job, "--out"], "--out needs a value"),
            (["run", job, "--out", "out", "--threads", "0"], "from 1 to"),
            (["run", job, "--out", "out", "--threads=two"], "whole number"),
            (["run", job, "--out", "out", "--thread", "2"], "no option --thread"),
            (["run", job, "--out", "out", "--resume", "--overwrite"], "exclude"),
            (["run", "absent.json", "--out", "out"], "absent.json: No such file"),
            (["run", job, "--out", job], "cannot create the folder"),
            (["check", "."], "Is a directory"),
            (["export", "out", "out.xlsx"], ".csv"),
            (["export", "out", "out.csv"], "no results"),
            (["example", "absent"], "no example"),
        ):
            with self.subTest(arguments):
                self.assertIn(cause, self.undular(*arguments, status=2).stderr)
                self.assertEqual(os.listdir(self.here), [job])

    def test_a_bad_job_gets_every_fault_with_its_pointer(self):
        bad = changed(FLUME, time={"end": -1}, scheme={"flux": "roe"})
        self.solve(bad, "out", status=2)
        for said in (self.said, self.undular("check", "given.json", status=2).stderr):
            self.assertIn("/time/end", said)
            self.assertIn("/scheme/flux", said)
        self.assertFalse((self.here / "out").exists())
        self.assertFalse(json.loads(self.undular("check", "given.json", "--json", status=2).stdout)["valid"])

    def test_an_example_can_be_piped_into_check(self):
        self.assertIn("\ncircle ", self.undular("example").stdout)
        report = self.undular("check", "-", input=self.undular("example", "circle").stdout).stdout
        for word in ("640000", "time", "memory", "disk"):
            self.assertIn(word, report)

    def test_the_instruction_set_can_be_chosen(self):
        out = self.solve(FLUME, "out", env={"UNDULAR_ISA": "generic"})
        self.assertEqual(read_json(out / "summary.json")["isa"], "generic")
        self.solve(FLUME, "other", env={"UNDULAR_ISA": "mmx"}, status=2)
        self.assertIn("avx512, avx2 or generic", self.said)

    def test_results_are_replaced_only_on_request(self):
        out = self.solve(FLUME, "out")
        before = files_under(out)
        shorter = changed(FLUME, output={"frames": 2, "fields": ["u"]})
        self.solve(shorter, "out", status=2)
        self.assertIn("--overwrite", self.said)
        self.assertEqual(files_under(out), before)
        (out / "notes.txt").write_text("mine")
        self.assert_same_results(self.solve(shorter, "out", "--overwrite"), self.solve(shorter, "fresh"))
        self.assertEqual((out / "notes.txt").read_text(), "mine")

    def test_the_users_own_job_file_is_not_replaced(self):
        for more in ([], ["--resume"]):
            self.undular("run", self.save(FLUME, "job.json"), "--out", ".", *more, status=2)
        self.assertEqual(files_under(self.here), {"job.json": json.dumps(FLUME).encode()})

    def test_a_terminal_gets_a_progress_bar_and_a_pipe_does_not(self):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        endless = changed(FLUME, time={"end": 1e5}, output={"gauges": None})
        command = [UNDULAR, "run", self.save(endless), "--out", "shown"]
        with subprocess.Popen(command, cwd=self.here, stderr=theirs, env={**os.environ, "TERM": "xterm"}) as process:
            os.close(theirs)
            shown = b""
            while b" left" not in shown:
                shown += os.read(ours, 4096)
            process.terminate()
        self.assertRegex(shown, rb"\r +\d+% \[[#.]+\] t = ")
        self.solve(FLUME, "piped")
        self.assertNotIn("%", self.said)
        self.solve(FLUME, "quiet", "--quiet")
        self.assertEqual(self.said, "")
