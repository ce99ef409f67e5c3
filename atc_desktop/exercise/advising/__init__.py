"""What is proposed for a flight or the sector: when it is planned, explained and accepted."""
