"""Our own scenario file, and the scenarios that ship with the program."""
