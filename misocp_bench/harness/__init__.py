"""Runs solvers in isolation, judges their answers and stores the results."""
