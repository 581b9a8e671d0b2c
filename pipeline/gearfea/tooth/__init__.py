"""The finite-element model of a gear: loads on its flanks, stresses in its root."""
