"""Physics and panel wiring."""
