"""The commands that run no compiler."""

import json
import shlex
import unittest
from typing import Any
from urllib.parse import quote

from machine import REPOSITORY, User, windows_path

MALFORMED = "# año\r\nprograma p:\r\ncomienzo\r\n  x = 007;\r\nfin."


def frame(message: dict[str, Any]) -> bytes:
    body = json.dumps({"jsonrpc": "2.0", **message}).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


class Programs(unittest.TestCase):
    def setUp(self) -> None:
        self.user = User("Begoña Núñez")
        self.addCleanup(self.user.remove)
        self.file = self.user.put("mis pruebas/número.pl1", MALFORMED.encode("cp1252"))

    def test_check_reads_what_notepad_saved(self) -> None:
        out, _ = self.user.pl1("check", r"mis pruebas\número.pl1", "--format", "json", status=1)
        verdict = json.loads(out)
        self.assertEqual(
            [verdict[key] for key in ("file", "verdict", "line")], [r"mis pruebas\número.pl1", "lexical", 4]
        )

    def test_a_console_shows_spanish_whatever_its_code_page(self) -> None:
        line = ["wine", "cmd", "/C", "chcp", "850", "&", "pl1", "check", "--locale", "es", r"mis pruebas\número.pl1"]
        shown, _ = self.user.run(["script", "--quiet", "--return", "--command", shlex.join(line), "/dev/null"], 1)
        self.assertIn("code page: 850", shown)
        self.assertIn("léxico", shown)
        self.assertIn("número.pl1", shown)

    def test_the_editor_server_answers(self) -> None:
        uri = "file:///" + quote(windows_path(self.file).replace("\\", "/"))
        document = {"uri": uri, "languageId": "pl1unedes", "version": 1, "text": MALFORMED}
        messages: list[dict[str, Any]] = [
            {"id": 1, "method": "initialize", "params": {"capabilities": {}, "locale": "es"}},
            {"method": "initialized", "params": {}},
            {"method": "textDocument/didOpen", "params": {"textDocument": document}},
            {"id": 2, "method": "shutdown"},
            {"method": "exit"},
        ]
        out, _ = self.user.run(self.user.command("lsp"), 0, b"".join(map(frame, messages)))
        replies = [json.loads(reply.split("\r\n\r\n")[1]) for reply in out.split("Content-Length")[1:]]
        (published,) = [it["params"] for it in replies if it.get("method") == "textDocument/publishDiagnostics"]
        self.assertEqual(published["uri"], uri)
        self.assertEqual([it["range"]["start"] for it in published["diagnostics"]], [{"line": 3, "character": 6}])

    def test_a_pack_file_needs_no_c_compiler(self) -> None:
        self.user.put("lengua.pl1pack", (REPOSITORY / "harness/tests/format-1.pl1pack").read_bytes())
        self.user.put("programa", b"abc 1 abc;")
        self.user.pl1("check", "--language", "lengua.pl1pack", "programa")

    def test_without_a_jdk_a_student_is_told_how_to_get_one(self) -> None:
        self.user.environment["WINEPATH"] = ""
        _, err = self.user.pl1("selfcheck", "mis pruebas", "--case", "lf", "--locale", "es", status=2)
        self.assertIn("no se encontró ningún JDK; instala", err)
