"""One module for each export format, and the list of them."""
