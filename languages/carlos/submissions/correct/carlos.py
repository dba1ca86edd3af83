"""A Carlos interpreter: python3 carlos.py FILE"""

from machine import main
from syntax import Parser

main(Parser)
