"""From a market to its optimal value, with a proof that needs no solver to check."""
