"""One file for each way to fill a map."""
