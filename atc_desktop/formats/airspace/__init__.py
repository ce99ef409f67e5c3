"""Sectors, no-fly zones and fixes, from GeoJSON and OpenAir."""
