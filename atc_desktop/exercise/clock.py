"""The time in an exercise."""

from dataclasses import dataclass

RATES = (1, 2, 5, 10, 20)


@dataclass
class Clock:
    """The time of the exercise, which runs at `rate` times the speed of the wall clock."""

    now_s: float = 0.0
    rate: int = 1
    running: bool = False

    def advance(self, wall_s: float, end_s: float) -> None:
        """Move on by some real seconds if running, and stop at `end_s`, when nothing is left to fly."""
        if self.running:
            self.now_s = min(self.now_s + wall_s * self.rate, max(end_s, self.now_s))
            self.running = self.now_s < end_s


def clock_text(time_s: float) -> str:
    minutes, seconds = divmod(int(abs(time_s)), 60)
    return f"{'-' if time_s <= -1 else ''}{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
