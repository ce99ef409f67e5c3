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


def suits_direction(level: float, true_track_deg: float) -> bool:
    """Whether a cruising level is one for a track: odd from 000 to 179, and even from 180 to 359.

    Above FL410 the levels alternate in the same way.
    """
    is_eastbound = round(true_track_deg) % 360 < 180
    return level in CRUISING_LEVELS and (CRUISING_LEVELS.index(int(level)) % 2 == 0) == is_eastbound
