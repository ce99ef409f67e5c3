"""What can be in the way of a leg: the sector's boundary, no-fly zones and other traffic."""
