"""The design review of `hoistplc check`: what follows from a map, with no plant and no device."""
