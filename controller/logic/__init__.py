"""What the machine must do. Pure: no socket, clock, thread, file or log."""
