"""The Localize step: replay test scans, and see how good a map is, where it fails, and why."""
