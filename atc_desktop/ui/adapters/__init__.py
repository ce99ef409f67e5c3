"""Threads and timers from Qt, for the state machines of `exercise`."""
