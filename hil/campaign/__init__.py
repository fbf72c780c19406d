"""The single-fault campaign: every fault, in every phase of a working cycle."""
