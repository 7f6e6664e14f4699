"""The record of a run, what it is held against, and its verdict. Nothing here runs a solver."""
