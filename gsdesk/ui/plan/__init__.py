"""The Plan step: the floor-plan editor and survey planning."""
