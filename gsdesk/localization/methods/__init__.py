"""The localization methods, one file each, listed in `registry`."""
