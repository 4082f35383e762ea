"""How sure one can be of a fit and of what follows from it."""
