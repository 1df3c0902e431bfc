"""What a project holds. Every part is immutable, in metres and dBm, x right and y up."""
