"""Flights and scenarios, which know their own trajectories, and what the planner answers about them."""
