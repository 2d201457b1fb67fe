"""Judging a prover's randomness, in each of the forms in which a runner that knows the witness can get at it.

| The runner has | Module |
|---|---|
| The random elements themselves | `values` |
| Fewer linear equations than there are elements | `equations`, with `algebra` |
| Only their multiples of a group's generator | `logarithms`, with `groups` |

`spec/proofs/leak-tests.md` explains the checks, and works out how rarely a correct prover fails one.
"""
