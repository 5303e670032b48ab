"""The Scenarios sheet."""
