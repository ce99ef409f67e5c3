"""Finding the best route, for one flight and for a sequence of them."""
