"""What to draw, computed on request by the functions that the search itself uses."""
