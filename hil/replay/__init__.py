"""What `hoistplc replay` makes of a recording: its story, plots, a table, and a test for the bench."""
