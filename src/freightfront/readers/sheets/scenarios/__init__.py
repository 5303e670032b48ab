"""The Scenarios sheet. Its lines are orders, so whatever is not understood in them is an error."""
