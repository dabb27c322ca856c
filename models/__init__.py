"""Pyomo generators for the models of Medal and Ahanor's paper. docs/models.md describes them."""
