"""Solution Space Path Planning, and the exact geometry behind its answers."""
