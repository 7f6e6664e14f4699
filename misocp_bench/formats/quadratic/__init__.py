"""The model that readers of algebraic formats fill, and its translation into a conic program."""
