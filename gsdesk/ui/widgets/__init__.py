"""Small parts that every step builds its panel from."""
