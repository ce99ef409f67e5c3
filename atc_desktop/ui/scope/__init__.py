"""The radar scope: a stack of layers, one a file, and the gestures made on it."""
