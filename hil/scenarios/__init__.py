"""Acceptance tests that run on any map."""
