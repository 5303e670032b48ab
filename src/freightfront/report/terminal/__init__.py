"""Plain ASCII layout for a screen or a pipe."""
