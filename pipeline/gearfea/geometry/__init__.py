"""A gear, its profile and a mounted pair. Lengths in mm, angles in radians."""
