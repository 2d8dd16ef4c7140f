"""A lot's standing, folded from its ledger entries. docs/evidence.md gives the rules.

`book` hands each entry to the lots that it is about, `steps` adds it to their `history`, and
`standing` reads the answer from that. The portal, `shadebook check` and the verifier all do so.
"""
