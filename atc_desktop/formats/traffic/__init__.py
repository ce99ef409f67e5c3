"""Flights from flight lists, recorded tracks and live snapshots."""
