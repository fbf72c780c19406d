"""Alarms and refusals in words, in each language."""
