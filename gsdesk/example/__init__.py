"""The simulated example site."""
