"""A small solver in front of SCIP, with bugs that can be switched on one at a time. See docs/power.md."""
