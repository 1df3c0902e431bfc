"""The PDF report for the client: a file for each chapter."""
