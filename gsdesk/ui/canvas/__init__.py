"""The floor-plan canvas that all steps share."""
