"""The engine's way to write a number. The packager replaces this file with the module that it imports."""

from watershed.locale.numbers import number as number
