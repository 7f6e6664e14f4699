"""A branch and bound over Clarabel that ends in an exact certificate. `docs/proving.md` gives the method."""

from misocp_bench.certificates.prover.proving import prove, prove_file
from misocp_bench.certificates.prover.result import ProverResult

__all__ = ["ProverResult", "prove", "prove_file"]
