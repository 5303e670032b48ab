"""Suggested commands, ready to paste into the user's shell."""

import re
import shlex
import sys


def quoted(argument: str) -> str:
    """cmd.exe keeps single quotes, and bash expands the "!" of a cell's address within double ones."""
    if re.fullmatch(r"[\w:=./-]+", argument):
        return argument
    return '"{}"'.format(argument.replace('"', '""')) if sys.platform == "win32" else shlex.quote(argument)
