"""Checks real devices against a map, and moves nothing."""
