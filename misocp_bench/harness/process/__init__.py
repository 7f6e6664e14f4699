"""Runs one command under limits on time and memory. It knows nothing of solvers or instances."""
