"""HTML: the self-contained pages, and the pieces that a notebook shows."""
