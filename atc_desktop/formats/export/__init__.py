"""Results for other programs. BlueSky's writer is beside its reader."""
