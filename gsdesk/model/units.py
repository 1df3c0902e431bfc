"""Lengths as people type and read them."""

METRES_PER = {"m": 1.0, "ft": 0.3048}


def format_length(metres: float, unit: str = "m", digits: int = 2) -> str:
    return f"{metres / METRES_PER[unit]:,.{digits}f} {unit}"
