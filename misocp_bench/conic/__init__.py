"""One sparse conic program type, its checker and its file formats: no finance."""
