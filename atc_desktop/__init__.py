"""ATC Desktop: conflict-free reroutes by Solution Space Path Planning."""

__version__ = "1.0.0"
