"""JFlex and CUP compilers, built and run by a Windows JDK."""

import json
import re
import shutil
import unittest
from pathlib import Path

from machine import PATIENT, REPOSITORY, User, by_name, check_out, windows_path

JARS = Path("/usr/share/java")


def edit(file: Path, old: str, new: str) -> None:
    assert old in file.read_text(), f"{file} lacks {old}"
    file.write_text(file.read_text().replace(old, new))


def sample_with_its_own_jars(into: Path) -> Path:
    shutil.copytree(REPOSITORY / "submissions/correct", into)
    (into / "lib").mkdir()
    for jar in ["jflex.jar", "cup.jar"]:
        shutil.copy(JARS / jar, into / "lib")
    return into


class Staff(unittest.TestCase):
    """One grading of the sample class, as Git for Windows checks it out, and of two more compilers."""

    user: User
    printed: str
    progress: str

    @classmethod
    def setUpClass(cls) -> None:
        cls.user = user = User("Begoña Núñez")
        cls.addClassCleanup(user.remove)
        check_out("submissions", user.home)
        assert (user.home / "submissions/goes-on/src").is_file()
        for tool in ["jflex", "cup"]:
            jar = user.put(f"mis jars/{tool}.jar", (JARS / f"{tool}.jar").read_bytes())
            user.environment[f"PL1_{tool.upper()}_JAR"] = windows_path(jar)

        # As in the course's skeleton: the input stays open, and a call on a File makes pl1 look for changes.
        leaky = sample_with_its_own_jars(user.home / "submissions/never-closes")
        main = leaky / "src/compiler/test/SyntaxTestCase.java"
        edit(main, "try (Reader source = new FileReader(args[0])) {", "try {")
        edit(main, "Scanner(source)", "Scanner(new FileReader(new java.io.File(args[0]).getCanonicalFile()))")
        typo = sample_with_its_own_jars(user.home / "submissions/typo")
        edit(typo / "src/compiler/Log.java", "System.out", "Sistema.out")

        grade = ["grade", "submissions", "--out", "las notas", "--case", "lf", "--no-sandbox", "--jobs", "1"]
        cls.printed, cls.progress = user.pl1(*grade, "--format", "json", *PATIENT)

    def test_each_sample_fails_the_cases_that_it_should(self) -> None:
        rows = by_name(self.printed)
        failed = {name: [case["id"] for case in row["cases"] if not case["passed"]] for name, row in rows.items()}
        for name in ["correct", "correct-other-way", "case-sensitive", "never-closes"]:
            self.assertEqual((rows[name]["mark"], failed[name]), (10, []), name)
        self.assertEqual(failed["goes-on"], ["lf/lexical-error"])
        self.assertEqual(len(failed["crlf-only"]), 5)

    def test_one_jvm_builds_them_all_and_one_runs_each(self) -> None:
        self.assertIn("(0 in a process of their own)", self.progress)
        self.assertIn("(0 alone)", self.progress)
        self.assertNotIn("JVM of their own", self.printed)

    def test_a_build_error_is_placed_in_the_students_file(self) -> None:
        rows = by_name(self.printed)
        for name, file in [("does-not-build", "doc/specs/parser.cup"), ("typo", "src/compiler/Log.java")]:
            self.assertEqual(rows[name]["status"], "build_failed")
            self.assertEqual(rows[name]["causes"][0]["places"][0]["file"], file)

    def test_transcripts_are_as_on_linux(self) -> None:
        stored = "".join(file.read_text() for file in self.user.home.glob("las notas/transcripts/*/*.json"))
        self.assertIn(r"Input file > /submission/case/input.pl1\n", stored)
        self.assertIn('"exit":255', stored)
        self.assertNotIn("Begoña", stored)

    def test_report_gives_the_same_marks_and_names_a_file_that_is_open(self) -> None:
        again, _ = self.user.pl1("report", "las notas", "--format", "json")
        self.assertEqual(by_name(again), by_name(self.printed))
        while_open = ["wine", "cmd", "/C", "pl1", "report", "las notas", "--locale", "es", ">>", r"las notas\marks.csv"]
        _, err = self.user.run(while_open, 2)
        self.assertIn("marks.csv: close any program that has it open", err)


class Student(unittest.TestCase):
    def test_selfcheck_finds_a_slip_mends_it_and_shows_it_again(self) -> None:
        # Neither Ł nor ż is in code page 1252, in which java.exe gets its arguments.
        user = User("Łukasz Bożek")
        self.addCleanup(user.remove)
        work = sample_with_its_own_jars(user.home / "mi práctica")
        edit(work / "doc/specs/parser.cup", "bound ::= INTEGER | IDENTIFIER;", "bound ::= INTEGER;")

        out, _ = user.pl1("selfcheck", "mi práctica", "--locale", "es", *PATIENT, status=1)
        self.assertIn("Gramática comparada", out)
        self.assertIn("`bound ::= IDENTIFIER`", out)
        self.assertRegex(out, r"--> doc/specs/parser\.cup:\d+")
        self.assertNotIn("su propia JVM", out)

        command = re.findall("para repetirlo: (.*)", out)[0]
        again, _ = user.run(user.typed(f"{command} --fresh-jvm --format json"), 1)
        self.assertEqual([case["observed"]["outcome"] for case in json.loads(again)["cases"]], ["syntax"])
