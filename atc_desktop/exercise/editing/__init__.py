"""Edits to a scenario. Each gives a new scenario, or raises InputError."""
