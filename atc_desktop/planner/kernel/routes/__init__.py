"""Whole routes of the flight being planned: which part may change, and whether a new one is safe."""
