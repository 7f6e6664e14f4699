"""Scenario trees, options and quotes: finance, no optimisation."""
