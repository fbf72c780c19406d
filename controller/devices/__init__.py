"""What the words on a bus mean."""
