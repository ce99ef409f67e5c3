"""The layers that explain a route: the solution space, the search, and the SSD and TSR displays."""
