"""The test bench: an operator, expectations and hazard monitors around the soft plant."""
