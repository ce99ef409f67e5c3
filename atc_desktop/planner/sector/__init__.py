"""Questions about all the flights of a sector."""
