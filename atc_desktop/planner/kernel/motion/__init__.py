"""How aircraft move: times, levels, turns, and how near two of them pass."""
