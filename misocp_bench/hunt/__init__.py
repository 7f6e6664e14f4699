"""Random cases, to failures, to small reproducers."""
