"""Questions about one flight."""
