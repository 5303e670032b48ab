"""Compiled routines on plain arrays."""
