"""Survey logs, tables, radio maps and floor plans, read into the model."""
