"""Runs a parsed Carlos program."""

import math
import operator
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from syntax import CarlosError, Node, Parser

OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "negate": operator.neg,
    "pot": math.pow,
    "root": lambda base, degree: math.pow(base, 1 / degree),
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "<>": operator.ne,
    "!": operator.not_,
    "&": operator.and_,
    "|": operator.or_,
}


class Machine:
    def __init__(self) -> None:
        # Cell 0 is the name's own value; an array's elements count from 1.
        self.cells: dict[str, list[float]] = {}

    def run(self, node: Node) -> Any:
        kind, line, *parts = node
        try:
            return getattr(self, f"do_{kind}")(*parts)
        except KeyError as name:
            raise CarlosError("semántico", line, f"{name} no está definido") from None
        except (ArithmeticError, IndexError, ValueError, EOFError):
            raise CarlosError("de ejecución", line, "operación imposible") from None

    def locate(self, name: str, index: Node | None) -> tuple[list[float], int]:
        position = math.floor(self.run(index)) if index else 0
        if position < 0:
            raise IndexError
        return self.cells[name], position

    def store(self, place: Node, value: float, offset: int = 0) -> None:
        cells, position = self.locate(*place[2:])
        cells[position + offset] = value

    def do_block(self, statements: list[Node]) -> None:
        for statement in statements:
            self.run(statement)

    def do_define(self, name: str, size: Node | None) -> None:
        self.cells[name] = [0.0] * (1 + (math.floor(self.run(size)) if size else 0))

    def do_assign(self, place: Node, value: Node) -> None:
        self.store(place, self.run(value))

    def do_fill(self, place: Node, values: list[Node]) -> None:
        for offset, value in enumerate(values, start=1):
            self.store(place, self.run(value), offset)

    def do_if(self, condition: Node, consequence: Node, alternative: Node | None) -> None:
        if branch := consequence if self.run(condition) else alternative:
            self.run(branch)

    def do_while(self, condition: Node, body: Node) -> None:
        while self.run(condition):
            self.run(body)

    def do_read(self, prompt: str, place: Node) -> None:
        print(prompt, end="", flush=True)
        self.store(place, float(input()))

    def do_print(self, items: list[Node]) -> None:
        for value in map(self.run, items):
            print(value if isinstance(value, str) else f"{value:15.3f}")

    def do_literal(self, value: float | str) -> float | str:
        return value

    def do_place(self, name: str, index: Node | None) -> float:
        cells, position = self.locate(name, index)
        return cells[position]

    def do_apply(self, operation: str, *operands: Node) -> Any:
        return OPERATIONS[operation](*map(self.run, operands))


def main(parser: type[Parser]) -> None:
    try:
        Machine().run(parser(Path(sys.argv[1]).read_text(encoding="utf-8")).program())
    except CarlosError as error:
        sys.exit(str(error))
