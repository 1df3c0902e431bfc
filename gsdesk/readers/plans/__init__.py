"""Floor plans: one file for each kind of drawing."""
