"""Runs Python source on all its inputs at once. It knows nothing about machines."""
