"""One file per solver, each with `solve(request) -> Answer`."""
