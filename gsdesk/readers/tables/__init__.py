"""Tables of scans: CSV, TSV, xlsx, JSON and JSON Lines, wide or long."""
