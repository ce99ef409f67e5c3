"""Joins what was read from any number of files into one scenario."""
