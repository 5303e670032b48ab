"""Today's plan in a sheet, as a list of shipments or a matrix.

The problem is known by now, so the names of its places show where the plan stands.
"""
