"""The hand methods, in exact fractions, with each step recorded."""
