"""The files that a worked method can be written to."""

from ...report.outputs import Formats

STEPS = Formats(__package__, {".md": ("markdown", "write"), ".tex": ("latex", "write")})
