"""What a route keeps in hand beyond the legal minimum."""

from typing import NamedTuple

from atc_desktop.model.settings import Settings


class Margin(NamedTuple):
    """A buffer beyond the minimum, and an allowance for speed error. The wider of two compares as greater."""

    buffer_nmi: float = 0.0
    speed_error_pct: float = 0.0


NO_MARGIN = Margin()


def full_margin(settings: Settings) -> Margin:
    return Margin(settings.buffer_nmi, settings.speed_error_pct)


def margins_to_try(settings: Settings) -> list[Margin]:
    """The margins from the full one to none: first the buffer goes, then the allowance, each by halves."""
    buffer_nmi, error_pct = full_margin(settings)
    steps = (
        (buffer_nmi, error_pct),
        (buffer_nmi / 2, error_pct),
        (0.0, error_pct),
        (0.0, error_pct / 2),
        (0.0, 0.0),
    )
    return [Margin(*step) for step in dict.fromkeys(steps)]
