"""The demo: the real controller and the soft plant together, to watch or to play with."""
