"""From the tables that were found to a problem, and an account of how."""
