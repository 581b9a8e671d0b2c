"""Quadratic tetrahedra for a whole gear."""
