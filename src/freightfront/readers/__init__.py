"""From files to problems, results and plans."""
