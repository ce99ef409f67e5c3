"""The clearances that a controller makes up: from a list, from a typed line, and later on."""
