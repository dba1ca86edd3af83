"""Reads a Carlos program into nested tuples, by recursive descent."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NoReturn

Node = tuple[Any, ...]

KEYWORDS = {"array", "def", "else", "if", "pot", "print", "program", "read", "root", "title", "while"}
RELATIONS = ("<", ">", "<=", ">=", "==", "<>")
TOKEN = re.compile(
    r"""(?P<space>\s+) | (?P<number>[0-9]+(\.[0-9]+)?) | (?P<name>[A-Za-z][A-Za-z0-9_]*)
    | (?P<string>'[^'\n]*') | (?P<sign><=|>=|==|<>|[-+*/=<>!&|,;()\[\]{}]) | (?P<bad>.)""",
    re.VERBOSE,
)


class CarlosError(Exception):
    def __init__(self, kind: str, line: int, detail: str) -> None:
        super().__init__(f"Error {kind} en la línea {line}: {detail}")


@dataclass
class Token:
    kind: str
    text: str
    line: int


def scan(source: str) -> Iterator[Token]:
    line = 1
    for found in TOKEN.finditer(source):
        kind, text = str(found.lastgroup), found.group()
        if kind == "bad":
            raise CarlosError("léxico", line, "carácter no admitido")
        if kind == "sign" or text.lower() in KEYWORDS:
            kind = text.lower()
        if kind != "space":
            yield Token(kind, text, line)
        line += text.count("\n")
    yield Token("end", "", line)


class Parser:
    # Loosest first.
    ARITHMETIC: tuple[tuple[str, ...], ...] = (("+", "-"), ("*", "/"))
    LOGIC = (("|",), ("&",))

    def __init__(self, source: str) -> None:
        self.tokens = scan(source)
        self.token = next(self.tokens)

    def fail(self) -> NoReturn:
        raise CarlosError("sintáctico", self.token.line, f"no se esperaba '{self.token.text}'")

    def accept(self, *kinds: str) -> Token | None:
        token = self.token
        if token.kind not in kinds:
            return None
        self.token = next(self.tokens, token)
        return token

    def expect(self, *kinds: str) -> Token:
        return self.accept(*kinds) or self.fail()

    def several(self, item: Callable[[], Node], separator: str, closer: str) -> list[Node]:
        items = [item()]
        while self.expect(separator, closer).kind == separator:
            items.append(item())
        return items

    def closed(self, item: Callable[[], Node], closer: str) -> Node:
        node = item()
        self.expect(closer)
        return node

    def program(self) -> Node:
        self.expect("program")
        if self.accept("title"):
            self.expect("string")
            self.expect(";")
        definitions = self.several(self.definition, ",", ";") if self.accept("def") else []
        return ("block", 1, [*definitions, self.closed(self.block, "end")])

    def definition(self) -> Node:
        name = self.expect("name")
        size = self.expect("[") and self.closed(self.expression, "]") if self.accept("array") else None
        return ("define", name.line, name.text.lower(), size)

    def block(self) -> Node:
        return ("block", self.expect("{").line, self.several(self.statement, ";", "}"))

    def statement(self) -> Node:
        if self.token.kind == "name":
            target = self.place()
            self.expect("=")
            if self.accept("["):
                return ("fill", target[1], target, self.several(self.expression, ",", "]"))
            return ("assign", target[1], target, self.expression())
        word = self.expect("if", "while", "print", "read")
        if word.kind == "if":
            return ("if", word.line, self.condition(), self.block(), self.accept("else") and self.block())
        if word.kind == "while":
            return ("while", word.line, self.condition(), self.block())
        self.expect("(")
        if word.kind == "print":
            return ("print", word.line, self.several(self.printable, ",", ")"))
        prompt, _, name, _ = (self.expect(kind) for kind in ("string", ",", "name", ")"))
        return ("read", word.line, prompt.text[1:-1], ("place", name.line, name.text.lower(), None))

    def printable(self) -> Node:
        string = self.accept("string")
        return ("literal", string.line, string.text[1:-1]) if string else self.expression()

    def place(self) -> Node:
        name = self.expect("name")
        return ("place", name.line, name.text.lower(), self.accept("[") and self.closed(self.expression, "]"))

    def chain(self, levels: tuple[tuple[str, ...], ...], operand: Callable[[], Node]) -> Node:
        if not levels:
            return operand()
        node = self.chain(levels[1:], operand)
        while sign := self.accept(*levels[0]):
            node = ("apply", sign.line, sign.kind, node, self.chain(levels[1:], operand))
        return node

    def condition(self) -> Node:
        return self.chain(self.LOGIC, self.relation)

    def relation(self) -> Node:
        if sign := self.accept("!"):
            return ("apply", sign.line, "!", self.relation())
        if self.accept("{"):
            return self.closed(self.condition, "}")
        left, sign = self.expression(), self.expect(*RELATIONS)
        return ("apply", sign.line, sign.kind, left, self.expression())

    def expression(self) -> Node:
        return self.chain(self.ARITHMETIC, self.factor)

    def factor(self) -> Node:
        if self.token.kind == "name":
            return self.place()
        token = self.expect("number", "(", "-", "pot", "root")
        if token.kind == "number":
            return ("literal", token.line, float(token.text))
        if token.kind == "(":
            return self.closed(self.expression, ")")
        if token.kind == "-":
            return ("apply", token.line, "negate", self.factor())
        self.expect("(")
        base = self.closed(self.expression, ",")
        return ("apply", token.line, token.kind, base, self.closed(self.expression, ")"))
