"""Plan a Wi-Fi fingerprint survey, fill it into a radio map, and test how well it locates."""

from gsdesk.storage.project_file import load_project

__version__ = "0.1.0"
__all__ = ["load_project"]
