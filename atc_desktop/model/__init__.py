"""Frozen values that describe airspace and traffic.

Positions are nautical miles on a local plane, x east and y north. Times are seconds from the start of
the scenario. Levels are flight levels (hundreds of feet). Headings are degrees clockwise from the
plane's y axis, unless a name says `true`. A *loss of separation* is happening now; a *conflict* is one
that is predicted.
"""
