"""What stands around the scope."""
