"""The Windows machine that the tests use: a Wine prefix, with pl1.exe unzipped into a user's folder."""

import json
import os
import shutil
import subprocess
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

REPOSITORY = Path(__file__).resolve().parents[3]
DRIVE_C = Path(os.environ["WINEPREFIX"]).resolve() / "drive_c"

# On Windows only the clock is measured, and Wine on a busy machine is slow.
PATIENT = ["--limit", "seconds=120", "--limit", "build_seconds=1200"]
# It only keeps a broken test from hanging.
LONGEST_SECONDS = 900


def windows_path(path: Path) -> str:
    return "C:\\" + "\\".join(path.relative_to(DRIVE_C).parts)


class User:
    """Someone with a folder of their own, a JDK and the download. Their cache is in that folder."""

    def __init__(self, name: str) -> None:
        self.top = Path(tempfile.mkdtemp(dir=DRIVE_C))
        self.home = self.top / name
        with zipfile.ZipFile(os.environ["PL1_DOWNLOAD"]) as download:
            download.extractall(self.home / "bin")
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(("PL1_", "LANG"))}
        self.environment.update(
            LC_ALL="C.UTF-8",
            JAVA_HOME="",
            WINEPATH=windows_path(self.home / "bin") + r";C:\Program Files\Java\bin",
            XDG_CACHE_HOME=windows_path(self.home / "caché"),
        )

    def remove(self) -> None:
        shutil.rmtree(self.top)

    def put(self, relative: str, content: bytes) -> Path:
        path = self.home / relative
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        return path

    def command(self, *words: str) -> list[str]:
        return ["wine", windows_path(self.home / "bin/pl1.exe"), *words]

    def run(self, command: list[str], status: int, stdin: bytes = b"") -> tuple[str, str]:
        """What the command printed on its two streams. It must end with that status."""
        ran = subprocess.run(
            command,
            check=False,
            input=stdin,
            capture_output=True,
            cwd=self.home,
            env=self.environment,
            timeout=LONGEST_SECONDS,
        )
        out, err = ran.stdout.decode(), ran.stderr.decode()
        assert ran.returncode == status, f"{command} ended with {ran.returncode}:\n{out:.3000}\n{err:.3000}"
        return out, err

    def pl1(self, *words: str, status: int = 0) -> tuple[str, str]:
        return self.run(self.command(*words), status)

    def start(self, *words: str) -> subprocess.Popen[bytes]:
        """Both streams go to the file `printed`."""
        with (self.home / "printed").open("wb") as printed:
            return subprocess.Popen(
                self.command(*words),
                cwd=self.home,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=printed,
                stderr=printed,
            )

    def typed(self, line: str) -> list[str]:
        """The command that has cmd read a line, as if it had been typed."""
        self.environment["TYPED"] = line
        return ["wine", "cmd", "/C", "%TYPED%"]


def by_name(json_lines: str) -> dict[str, Any]:
    return {row["name"]: row for row in map(json.loads, json_lines.splitlines())}


def check_out(folder: str, into: Path) -> None:
    """Checks a folder of the repository out as Git for Windows does: with no links, and asking for CRLF."""
    with tempfile.TemporaryDirectory() as database:
        git = ["git", "--git-dir", database, "--work-tree", str(REPOSITORY)]
        as_on_windows = ["-c", "core.symlinks=false", "-c", "core.autocrlf=true"]
        subprocess.run(["git", "init", "--quiet", "--bare", database], check=True)
        subprocess.run([*git, "add", folder, ".gitattributes"], cwd=REPOSITORY, check=True)
        subprocess.run(
            [*git, *as_on_windows, "checkout-index", "--all", f"--prefix={into}/"], cwd=REPOSITORY, check=True
        )


def processes_naming(text: str) -> list[str]:
    """The command lines that hold the text. Under Wine, every Windows process is one of the host's."""
    lines = []
    for file in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            lines.append(file.read_text(errors="replace"))
        except OSError:
            continue
    return [line for line in lines if text in line]


def eventually(what: str, holds: Callable[[], object]) -> None:
    deadline = time.monotonic() + LONGEST_SECONDS / 3
    while not holds():
        assert time.monotonic() < deadline, f"never happened: {what}"
        time.sleep(0.1)
