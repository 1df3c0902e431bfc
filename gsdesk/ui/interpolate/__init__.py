"""The Interpolate step: the wizard, and views of the maps."""
