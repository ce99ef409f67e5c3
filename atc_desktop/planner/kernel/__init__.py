"""The planner's compiled inner loops.

A point or a vector is a complex number, east + north·i, in nautical miles. Times are seconds, speeds are
nautical miles a second, and levels are flight levels. Nothing here allocates: functions fill the tables of a
`SearchContext`, and say how many rows they used.
"""
