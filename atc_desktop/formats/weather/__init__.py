"""Weather reports that become no-fly zones."""
