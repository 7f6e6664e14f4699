"""The built-in suites, the quotes, the published tables and the catalogue."""
