"""The radar scope: a stack of `layers` drawn from one frame, and the `input` given on it."""
