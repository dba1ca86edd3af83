"""Compilers that staff build and run with commands of their own, which go through cmd."""

import subprocess
import unittest
import zipfile
from pathlib import Path

from machine import PATIENT, User, by_name, eventually, processes_naming, windows_path

GRADE = ["grade", "la clase", "--no-sandbox", "--format", "json"]


class Commands(unittest.TestCase):
    user: User
    tool: str

    @classmethod
    def setUpClass(cls) -> None:
        cls.user = User("José & Iñaki (2º)")
        cls.addClassCleanup(cls.user.remove)
        tool = cls.user.put("la clase/ana/mi compilador.exe", b"")
        subprocess.run(["x86_64-w64-mingw32-gcc", Path(__file__).with_name("stand_in.c"), "-o", tool], check=True)
        cls.tool = f'"{windows_path(tool)}"'

    def test_quotes_reach_the_shell_as_written(self) -> None:
        build = 'copy "mi compilador.exe" "ya hecho.exe"'
        for run in ['"ya hecho.exe" "two words" {file}', self.tool + ' "two words" "{file}"']:
            out, _ = self.user.pl1(*GRADE, "--out", "a", "--case", "lf", "--build", build, "--run", run, *PATIENT)
            self.assertEqual(by_name(out)["ana"]["mark"], 10, run)

    def test_results_may_be_deeper_than_a_program_can_start(self) -> None:
        deep = "\\".join(["una carpeta de nombre muy largo"] * 9)
        run = self.tool + ' "two words" {file}'
        out, _ = self.user.pl1(*GRADE, "--out", deep, "--case", "lf", "--run", run, *PATIENT)
        self.assertEqual(by_name(out)["ana"]["mark"], 10)

    def test_a_command_that_cannot_work_is_nobodys_zero(self) -> None:
        _, err = self.user.pl1(*GRADE, "--out", "b", "--case", "lf", "--run", "no-such-tool {file}", status=2)
        self.assertIn("there is no command `no-such-tool`", err)
        _, err = self.user.pl1(*GRADE, "--out", "b", "--case", "lf", "--run", "cd .\ntype {file}", status=2)
        self.assertIn("on Windows a command is one line", err)

    def test_a_name_that_windows_cannot_hold_is_nobodys_zero(self) -> None:
        tool = self.user.home / "la clase/ana/mi compilador.exe"
        for name, odd_files in [
            ("device", ["Aux.java"]),
            ("twins", ["A.java", "a.java"]),
            ("log", ["logs/10:30?.txt"]),
        ]:
            with zipfile.ZipFile(self.user.put(f"zips/{name}.zip", b""), "w") as archive:
                archive.write(tool, "mine.exe")
                for file in odd_files:
                    archive.writestr(file, file)
        run = 'mine.exe "two words" {file}'
        out, _ = self.user.pl1("grade", "zips", *GRADE[2:], "--out", "c", "--case", "lf", "--run", run, *PATIENT)
        marks = {name: (row["status"], row["mark"]) for name, row in by_name(out).items()}
        refused = ("harness_error", None)
        self.assertEqual(marks, {"device": refused, "twins": refused, "log": ("graded", 10)})

    def hanging(self, name: str) -> tuple[list[str], Path]:
        """Grades a compiler that hangs, and the file that its detached child makes."""
        mark = self.user.top / name
        run = f"{self.tool} hang {windows_path(mark)} {{file}}"
        return [*GRADE, "--out", name, "--case", "lf/comment", "--run", run], mark

    def test_a_time_out_ends_every_child(self) -> None:
        words, mark = self.hanging("timed-out")
        out, _ = self.user.pl1(*words, "--limit", "seconds=5")
        self.assertEqual([case["observed"]["outcome"] for case in by_name(out)["ana"]["cases"]], ["timeout"])
        self.assertTrue(mark.exists())
        self.assertEqual(processes_naming(windows_path(mark)), [])
        self.assertFalse((self.user.home / "timed-out/.pl1-scratch").exists())

    def test_a_killed_pl1_takes_its_children_along_and_lets_the_next_one_in(self) -> None:
        words, mark = self.hanging("killed")
        with self.user.start(*words, *PATIENT) as first:
            self.addCleanup(first.kill)
            eventually("the child starts", mark.exists)
            with self.user.start(*GRADE, "--out", "killed", "--case", "lf", "--run", "type {file}", *PATIENT) as second:
                eventually("the second waits", lambda: b"Waiting for" in (self.user.home / "printed").read_bytes())
                self.assertNotEqual(processes_naming("child\0" + windows_path(mark)), [])
                first.kill()
                self.assertEqual(second.wait(), 0)
        eventually("the children end", lambda: not processes_naming(windows_path(mark)))
