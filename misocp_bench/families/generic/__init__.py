"""Tiny programs of the structures that solvers treat specially. See `docs/generic.md`."""
