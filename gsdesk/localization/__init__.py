"""Locating scans on a radio map."""
