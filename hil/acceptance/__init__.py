"""An acceptance run of the shipped scenarios, and its report."""
