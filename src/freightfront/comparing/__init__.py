"""A front for a problem as it is, and for each of its scenarios."""
