"""Run solvers in isolation, judge their answers and store the results."""
