"""Cells from files. Nothing here knows what a transportation table looks like."""
