"""The running situation: clock, clearances, alerts, undo history and event log."""
