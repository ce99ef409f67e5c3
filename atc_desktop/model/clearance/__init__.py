"""What is said to a pilot, and how it is read from a route."""
