"""Pyomo generators for the models of Medal and Ahanor's paper. docs/paper.md describes them."""
