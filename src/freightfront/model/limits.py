"""What Freightfront refuses as too large. docs/formats.md states these for users."""

MOST_PLACES = 1_000_000  # origins and destinations, each
MOST_ROUTES = 25_000_000  # also the cells of one matrix
MOST_PRODUCTS = 1_000
MOST_STEPS = 1_000  # per origin
MOST_LIMITS = 10_000  # on sums
MOST_SCENARIOS = 1_000
LARGEST_NUMBER = 1e15
MOST_AMOUNT_DECIMALS = 6
MOST_COST_DECIMALS = 9
MOST_UNITS = 10**15  # one amount, counted in the smallest decimal in use: a float still holds it exactly
MOST_TOTAL_UNITS = 2**62  # the total flow, counted likewise: sums of flows stay inside 64 bits
LARGEST_PLAN_COST = 1e15
