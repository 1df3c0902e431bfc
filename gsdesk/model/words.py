"""Numbers in sentences."""


def counted(number: int, noun: str, plural: str = "") -> str:
    """Such as "1 scan" or "1,200 scans"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
