"""`cortado.operator`: a bilinear form of DOLFINx as a PETSc matrix that is never assembled."""
