"""The largest scenario that we accept, set well above real use."""

from atc_desktop.model.errors import InputError

MAX_FLIGHTS = 10_000
MAX_ROUTE_POINTS = 1_000
MAX_INSTRUCTIONS = 1_000
MAX_AREA_VERTICES = 20_000
MAX_NO_FLY_ZONES = 1_000
MAX_SECTOR_WIDTH_NMI = 2_000
MAX_DISTANCE_NMI = 11_000
MAX_CELLS = 1_000_000
MAX_LEVEL = 999
MAX_SPEED_KT = 2_000
MAX_WIND_KT = 400
MAX_WIND_VALUES = 250_000
MAX_DRIFT_KT = 200
MAX_TIME_S = 31 * 86_400
MAX_NAME_LENGTH = 200


def require_between(what: str, value: float, low: float, high: float) -> None:
    """Refuse a value outside a closed range. NaN is outside every range."""
    if not low <= value <= high:
        raise InputError(f"{what} must be between {low:,.10g} and {high:,.10g}, not {value:,.10g}")


def require_at_most(what: str, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(f"too many {what}: {count:,}, and the limit is {limit:,}")


def require_name(what: str, name: str) -> None:
    if not name.strip():
        raise InputError(f"{what} is empty")
    require_at_most(f"characters in {what}", len(name), MAX_NAME_LENGTH)
