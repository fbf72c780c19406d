"""The scan and the two processes."""
