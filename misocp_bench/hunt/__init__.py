"""From random cases to solver failures to small reproducers."""
