"""The exact method: plans and bounds for every time limit."""
