"""Readers of the logs that phones and scanning tools write, one file a format."""
