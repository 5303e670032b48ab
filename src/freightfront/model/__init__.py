"""The problem, its plans and its results. Imports nothing else of the package."""
