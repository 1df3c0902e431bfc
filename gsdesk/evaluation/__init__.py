"""How good a survey or a map is: metrics, tuning, faults, studies and checks."""
