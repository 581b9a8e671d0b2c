"""Linear elasticity on quadratic tetrahedra. It knows meshes, not gears."""
