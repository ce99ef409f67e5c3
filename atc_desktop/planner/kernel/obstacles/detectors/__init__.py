"""The two cautious ways of finding conflicts. They only ever refuse a leg; they never clear one.

The exact one, by distance, is in `motion.separation`.
"""
