"""The shipped maps, one TOML file a machine."""
