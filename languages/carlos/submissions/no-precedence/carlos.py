"""A Carlos interpreter with one fault: all four arithmetic operators bind alike."""

from machine import main
from syntax import Parser


class FlatParser(Parser):
    ARITHMETIC = (("+", "-", "*", "/"),)


main(FlatParser)
