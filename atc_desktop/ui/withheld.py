"""Which commands a position does not have, because an aid is withheld or the user may not do that."""

from collections.abc import Iterator

from PySide6.QtGui import QAction

from atc_desktop.exercise.aids import Aids
from atc_desktop.ui.commands import Commands


def withheld_commands(commands: Commands, aids: Aids) -> Iterator[QAction]:
    c, has_what_if = commands, aids.can_clear and (aids.probe or aids.vertical_view)
    explains_advice = aids.has_advice and aids.has_solution_space
    editing = (c.undo, c.redo, c.edit, c.delete, c.as_filed, c.lock, c.briefing, *c.tools.values())
    building = (c.add_flight, c.add_conflict, c.generate, c.draw_no_fly_zone, c.wind)
    for actions, is_there in (
        # Resolve all stops the clock, and the help tells of every aid.
        ((*editing, *building, c.resolve_all, c.restart, c.help), aids.can_edit),
        # Where the clock cannot be stopped, the card may be counting down.
        ((c.play, c.faster, c.slower, c.panels["advice"]), aids.can_set_clock),
        ((*c.lists.values(), c.resume, c.give_next, c.type_clearance), aids.can_clear),
        ((c.accept,), has_what_if or (aids.can_clear and aids.has_advice)),
        ((c.dismiss,), has_what_if or aids.has_advice),
        ((c.give_anyway,), aids.can_clear and aids.probe),
        ((c.finish,), aids.can_clear and aids.probe and aids.has_advice),
        ((c.plan_selected,), aids.has_advice),
        ((c.alternatives,), aids.has_advice and aids.alternatives),
        ((c.next_leg, c.previous_leg), explains_advice),
        ((c.next_step, c.previous_step), explains_advice and "tree" in aids.overlays),
        ((c.next_conflict,), aids.alerts),
        ((c.automatic,), aids.automatic),
        ((c.panels["vertical"],), aids.vertical_view),
        *(((action,), overlay in aids.overlays) for overlay, action in c.overlays.items()),
    ):
        if not is_there:
            yield from actions
