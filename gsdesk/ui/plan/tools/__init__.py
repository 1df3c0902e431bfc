"""The editor's tools, each a small state machine."""
