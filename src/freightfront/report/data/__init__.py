"""For other programs: JSON, CSV and data frames."""
