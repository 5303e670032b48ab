"""A front for each of many total flows."""
