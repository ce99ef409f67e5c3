"""Finds each label a place near its aircraft, and leaves it there for as long as that will do."""

import numpy as np

from atc_desktop.model.units import Floats

_ANGLES = np.radians(np.arange(0, 360, 30))
_GAPS_PX = (16.0, 38.0, 66.0, 100.0)
_DIRECTIONS = np.tile(np.column_stack([np.sin(_ANGLES), -np.cos(_ANGLES)]), (len(_GAPS_PX), 1))
_GAP_PX = np.repeat(_GAPS_PX, len(_ANGLES))
# From the middle of a label to its edge in each direction, as a share of half its size.
_TO_EDGE = _DIRECTIONS / np.abs(_DIRECTIONS).max(axis=1, keepdims=True)
# A label that dense traffic pushed this far out comes back once there is room.
_FAR_PX = _GAPS_PX[2]
_SYMBOL_PX = 8.0
# In dense traffic only so many labels are checked, and so many moved, in one frame. They take turns.
_MOVES_PER_FRAME = 4
_CHECKS_PER_FRAME = 40


class LabelPlacement:
    """Boxes are rows of left, top, right and bottom, in pixels. A slot is a direction and a gap."""

    def __init__(self) -> None:
        self.dragged: dict[str, tuple[float, float]] = {}
        self._slots: dict[str, int] = {}
        self._frame_number = 0

    def reset(self) -> None:
        self.dragged.clear()
        self._slots.clear()

    def place(
        self,
        callsigns: list[str],
        symbols: Floats,
        directions: Floats,
        sizes: Floats,
        screen: Floats,
        obstacles: Floats,
        hovered: str | None = None,
    ) -> Floats:
        """`directions` are unit vectors on screen. The `hovered` label does not move."""
        slots = np.array([self._slots.get(callsign, -1) for callsign in callsigns], dtype=int)
        boxes = _boxes(symbols, sizes, slots)
        may_move = _overlap(np.hstack([symbols - 1, symbols + 1]), screen[None])[:, 0] > 0
        is_new = slots < 0
        boxes[is_new] = 0
        for row, callsign in enumerate(callsigns):
            if callsign in self.dragged:
                corner = symbols[row] + self.dragged[callsign]
                boxes[row], may_move[row], is_new[row] = (*corner, *(corner + sizes[row])), False, False
            elif callsign == hovered:
                may_move[row] = False
        fixed = np.vstack([np.hstack([symbols - _SYMBOL_PX, symbols + _SYMBOL_PX]), obstacles])

        def improve(row: int) -> None:
            choices = _boxes(symbols[row], sizes[row], np.arange(len(_GAP_PX)))
            boxes[row] = 0
            others = np.vstack([boxes, fixed])
            bounds = np.concatenate([choices[:, :2].min(axis=0), choices[:, 2:].max(axis=0)])
            covered = _covered(choices, others[_overlap(bounds[None], others)[0] > 0], screen)
            # Near is better than far, and beside or behind the aircraft is better than in its way.
            preference = _GAP_PX + 30 * np.abs(_DIRECTIONS @ directions[row] + 0.5)
            best = int(np.argmin(covered * 10 + preference))
            # A move must halve the overlap. One that gained less would soon be undone, and that is jitter.
            can_come_closer = _GAP_PX[slots[row]] >= _FAR_PX and _GAP_PX[best] < _FAR_PX and not covered[best]
            if slots[row] < 0 or covered[best] < covered[slots[row]] / 2 or can_come_closer:
                slots[row] = best
            boxes[row] = choices[slots[row]]

        for row in np.flatnonzero(is_new).tolist():
            improve(row)
        # All labels against all is the costly part, so in dense traffic each is checked only now and then.
        rows = np.flatnonzero(may_move)
        if len(rows) > _CHECKS_PER_FRAME:
            rows = np.roll(rows, -self._frame_number * _CHECKS_PER_FRAME)[:_CHECKS_PER_FRAME]
        is_covered = _covered(boxes[rows], np.vstack([boxes, fixed]), screen) > sizes[rows].prod(axis=1) + 1
        self._frame_number += 1
        for waiting, move_count in (
            (rows[is_covered], _MOVES_PER_FRAME),
            (rows[_GAP_PX[slots[rows]] >= _FAR_PX], 1),
        ):
            for row in np.roll(waiting, -self._frame_number * move_count)[:move_count].tolist():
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
