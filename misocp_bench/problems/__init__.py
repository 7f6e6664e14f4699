"""From a market to a conic program. `docs/model.md` states each problem."""
