"""What the Scenarios and Limits sheets share. Each line is an order, so all of it must be understood."""
