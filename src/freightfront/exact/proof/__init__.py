"""Raising the bound at one level."""
