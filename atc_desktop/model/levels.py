"""The vertical minimum, and the levels at which aircraft cruise."""

VERTICAL_SEPARATION_LEVELS = 10.0
HIGHEST_REDUCED_LEVEL = 410.0  # the top of the airspace with the reduced minimum (RVSM)
HIGH_VERTICAL_SEPARATION_LEVELS = 20.0
DESCENT_FPM = 1500  # of every type
CRUISING_LEVELS = (*range(10, 411, 10), *range(430, 991, 20))


def vertical_minimum(level: float, other_level: float) -> float:
    """The vertical minimum in flight levels: 1,000 ft, or 2,000 ft if either aircraft is above FL410."""
    is_high = max(level, other_level) > HIGHEST_REDUCED_LEVEL
    return HIGH_VERTICAL_SEPARATION_LEVELS if is_high else VERTICAL_SEPARATION_LEVELS
