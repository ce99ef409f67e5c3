"""What the scope draws, one layer a file."""
