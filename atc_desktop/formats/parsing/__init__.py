"""What every reader needs: decoding, tables, times and values, and the summary of what was read."""
