"""With this pytest plugin a process runs the shipped scenarios on the compiled copy."""

from hil import compiled

compiled.use()
