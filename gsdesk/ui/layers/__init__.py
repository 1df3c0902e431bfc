"""The layers of the canvas that show in every step."""
