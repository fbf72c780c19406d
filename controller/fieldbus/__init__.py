"""Moving words: Modbus TCP, Modbus RTU and OPC UA."""
