"""Constant terms of P·Sⁿ for rational functions P and S.

`expansion` defines them, and `residues` removes variables. `spaces` bounds the poles, `reduction`
finds a first-order system within those bounds, and `pencil` recovers its identities from primes.
With parameters, `elimination` does that instead.
`system` hands that to the prover, and `operators` gives the recurrence of a sum of such terms.
"""
