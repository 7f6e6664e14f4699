"""The paper's problems. `docs/model.md` states each of them, and `docs/proofs.md` explains their proofs.

Q is the set of martingale measures that price each quoted option within its quote and meet the Sharpe limit.
"""
