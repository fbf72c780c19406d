"""Devices as their manuals describe them, and their servers."""
