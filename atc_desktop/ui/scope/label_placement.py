"""Finds each label a place near its aircraft, and leaves it there for as long as that will do."""

import numpy as np

from atc_desktop.model.units import Floats

_ANGLES = np.radians(np.arange(0, 360, 30))
_GAPS_PX = (16.0, 38.0, 66.0, 100.0)
_DIRECTIONS = np.tile(np.column_stack([np.sin(_ANGLES), -np.cos(_ANGLES)]), (len(_GAPS_PX), 1))
_GAP_PX = np.repeat(_GAPS_PX, len(_ANGLES))
# From the middle of a label to its edge in each direction, as a share of half its size.
_TO_EDGE = _DIRECTIONS / np.abs(_DIRECTIONS).max(axis=1, keepdims=True)
# A label that a crowd pushed this far out comes back once there is room.
_FAR_PX = _GAPS_PX[2]
_SYMBOL_PX = 8.0
# In a crowd only so many labels look for a better place in one frame, taking turns.
_TRIES_A_FRAME = 4
_LOOKS_A_FRAME = 40


class Placement:
    """Boxes are rows of left, top, right and bottom, in pixels."""

    def __init__(self) -> None:
        self.dragged: dict[str, tuple[float, float]] = {}
        self._slots: dict[str, int] = {}
        self._turn = 0

    def reset(self) -> None:
        self.dragged.clear()
        self._slots.clear()

    def place(
        self,
        callsigns: list[str],
        symbols: Floats,
        courses: Floats,
        sizes: Floats,
        screen: Floats,
        obstacles: Floats,
        held: str | None = None,
    ) -> Floats:
        """`courses` are unit vectors on screen. The `held` label is under the mouse, and does not move."""
        slots = np.array([self._slots.get(callsign, -1) for callsign in callsigns], dtype=int)
        boxes = _boxes(symbols, sizes, slots)
        is_free = _overlap(np.hstack([symbols - 1, symbols + 1]), screen[None])[:, 0] > 0
        is_new = slots < 0
        boxes[is_new] = 0
        for row, callsign in enumerate(callsigns):
            if callsign in self.dragged:
                corner = symbols[row] + self.dragged[callsign]
                boxes[row], is_free[row], is_new[row] = (*corner, *(corner + sizes[row])), False, False
            elif callsign == held:
                is_free[row] = False
        fixed = np.vstack([np.hstack([symbols - _SYMBOL_PX, symbols + _SYMBOL_PX]), obstacles])

        def improve(row: int) -> None:
            choices = _boxes(symbols[row], sizes[row], np.arange(len(_GAP_PX)))
            boxes[row] = 0
            others = np.vstack([boxes, fixed])
            reach = np.concatenate([choices[:, :2].min(axis=0), choices[:, 2:].max(axis=0)])
            covered = _covered(choices, others[_overlap(reach[None], others)[0] > 0], screen)
            # Near is better than far, and beside or behind the aircraft is better than in its way.
            taste = _GAP_PX + 30 * np.abs(_DIRECTIONS @ courses[row] + 0.5)
            best = int(np.argmin(covered * 10 + taste))
            # A move must halve the overlap. One that gained less would soon be undone, and that is jitter.
            is_home_free = _GAP_PX[slots[row]] >= _FAR_PX and _GAP_PX[best] < _FAR_PX and not covered[best]
            if slots[row] < 0 or covered[best] < covered[slots[row]] / 2 or is_home_free:
                slots[row] = best
            boxes[row] = choices[slots[row]]

        for row in np.flatnonzero(is_new).tolist():
            improve(row)
        # All labels against all is the costly part, so in a crowd each is looked at only now and then.
        rows = np.flatnonzero(is_free)
        if len(rows) > _LOOKS_A_FRAME:
            rows = np.roll(rows, -self._turn * _LOOKS_A_FRAME)[:_LOOKS_A_FRAME]
        is_covered = _covered(boxes[rows], np.vstack([boxes, fixed]), screen) > sizes[rows].prod(axis=1) + 1
        self._turn += 1
        for waiting, tries in (
            (rows[is_covered], _TRIES_A_FRAME),
            (rows[_GAP_PX[slots[rows]] >= _FAR_PX], 1),
        ):
            for row in np.roll(waiting, -self._turn * tries)[:tries].tolist():
                improve(row)
        self._slots = dict(zip(callsigns, slots.tolist(), strict=True))
        return boxes


def _boxes(symbols: Floats, sizes: Floats, slots: np.ndarray) -> Floats:
    middles = symbols + _DIRECTIONS[slots] * _GAP_PX[slots, None] + _TO_EDGE[slots] * sizes / 2
    return np.hstack([middles - sizes / 2, middles + sizes / 2])


def _overlap(these: Floats, those: Floats) -> Floats:
    """The area that each of these boxes shares with each of those."""
    width = np.minimum.outer(these[:, 2], those[:, 2]) - np.maximum.outer(these[:, 0], those[:, 0])
    height = np.minimum.outer(these[:, 3], those[:, 3]) - np.maximum.outer(these[:, 1], those[:, 1])
    return np.asarray(np.maximum(width, 0) * np.maximum(height, 0))


def _covered(boxes: Floats, others: Floats, screen: Floats) -> Floats:
    """How much of each box is under others or off the screen."""
    outside = (boxes[:, 2:] - boxes[:, :2]).prod(axis=1) - _overlap(boxes, screen[None])[:, 0]
    return np.asarray((_overlap(boxes, others).sum(axis=1) + outside).round(3))
