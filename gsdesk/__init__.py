"""Plan a Wi-Fi fingerprint survey, fill it into a radio map, and test how well it locates."""

__version__ = "0.1.0"
