"""The loop over the mesh in DOLFINx. It is attached when the first form goes through cortado."""
