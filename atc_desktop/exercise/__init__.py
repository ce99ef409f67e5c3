"""The running situation, without Qt: clock, alerts, advising, automatic mode, undo and the log.

`WorkingPosition`, `Adviser` and `AutomaticMode` are state machines. Their methods are the commands, their
attributes the state, and their psygnal signals say what changed. All of that happens on one thread. Slow work
goes to the `Scheduler` that they are given.
"""
