"""The rig level: real devices in the loop, and the soft plant for the physics."""
