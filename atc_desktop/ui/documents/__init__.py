"""Scenarios as files: opening, importing, saving, exporting and recovering them."""
