"""The I/O map: its schema, units, addresses and checks."""
