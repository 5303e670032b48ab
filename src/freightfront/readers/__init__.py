"""From files to problems, plans and stored results."""
