"""The planner's compiled inner loops.

A point or a vector is a complex number, east + north·i, and speeds are nautical miles a second. Nothing
here allocates: functions fill the tables of a `Workspace` and return how many rows they used.
"""
