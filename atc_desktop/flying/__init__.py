"""How an aircraft moves: `fly` turns what was filed and what was said into a path in time."""
