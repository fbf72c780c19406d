"""Moving words: Modbus TCP and RTU."""
