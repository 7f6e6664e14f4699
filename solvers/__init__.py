"""The built-in solver profiles, and a worked example of an outside solver."""
