"""Accuracy, speed and memory, beside peers."""
