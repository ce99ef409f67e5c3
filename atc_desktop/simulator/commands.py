"""Instructions as BlueSky's commands."""

from dataclasses import replace
from typing import NamedTuple

from atc_desktop.formats.bluesky.spelling import altitude_text
from atc_desktop.model.aircraft import LOWEST_MACH_LEVEL
from atc_desktop.model.clearance import Direct, Heading, Instruction, Level, Speed
from atc_desktop.model.levels import DESCENT_FPM
from atc_desktop.model.units import kt_to_mach
from atc_desktop.simulator.states import AircraftState, Vertical

_USUAL_RATE_FPM = 1500.0


class Command(NamedTuple):
    """An instruction and its `lines` for BlueSky. One that `is_correction` only keeps to the one before."""

    instruction: Instruction
    lines: tuple[str, ...]
    is_correction: bool = False


def track(state: AircraftState, track_deg: float, now_s: float) -> Command:
    """The HDG for a true track. BlueSky turns a heading into a track at once, and then holds the track."""
    true_deg = state.heading_for(track_deg)
    return Command(Heading(now_s, round(true_deg, 1)), (f"HDG {state.callsign},{true_deg:.2f}",))


def direct(state: AircraftState, instruction: Direct) -> Command:
    return Command(instruction, (f"DIRECT {state.callsign},{instruction.fix.name}",))


def level_or_speed(state: AircraftState, instruction: Level | Speed, *, has_speed: bool) -> Command:
    """The ALT or SPD. Unless its clearance `has_speed`, a level keeps the Mach number, not BlueSky's CAS."""
    if isinstance(instruction, Speed):
        return Command(instruction, (_speed_line(state, instruction.value, instruction.is_mach),))
    rate_fpm = state.performance.climb_fpm if instruction.level > state.level else DESCENT_FPM
    lines = [f"ALT {state.callsign},{altitude_text(instruction.level)},{rate_fpm}"]
    if not has_speed and instruction.level >= LOWEST_MACH_LEVEL and not state.speed.is_mach:
        lines.append(_speed_line(state, kt_to_mach(state.airspeed_kt, state.level), True))
    return Command(instruction, tuple(lines))


def own_vertical(state: AircraftState, own: Vertical, now_s: float) -> tuple[AircraftState, Command]:
    """The state once the pilot has the level and speed back, and the command that gives them."""
    has_vnav = own.has_vnav and state.selected_track_deg is None
    level = state.target_level if own.level is None else own.level
    speed = own.speed or state.speed
    rate_fpm = own.rate_fpm or _USUAL_RATE_FPM
    lines = []
    if has_vnav or (own.has_vnav_speed and state.selected_track_deg is None):
        lines.append(f"VNAV {state.callsign},ON")
    if not has_vnav:
        lines.append(f"ALT {state.callsign},{altitude_text(level)},{rate_fpm:.0f}")
    if own.speed is not None:
        lines.append(_speed_line(state, speed.value, speed.is_mach))
    instruction: Instruction = Speed(now_s, round(speed.value, 2), speed.is_mach)
    if has_vnav or level != state.target_level:
        instruction = Level(now_s, round(level)).worded_from(state.level)
    vertical = own._replace(has_vnav=has_vnav)
    back = replace(state, vertical=vertical, target_level=level, target_rate_fpm=rate_fpm, speed=speed)
    return back, Command(instruction, tuple(lines))


def _speed_line(state: AircraftState, value: float, is_mach: bool) -> str:
    return f"SPD {state.callsign},M{value:.4f}" if is_mach else f"SPD {state.callsign},{value:.1f}"
