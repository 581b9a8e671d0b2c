"""ISO 6336, the strength of gear steels, and the verdict."""
