"""Rules compiled for speed. The single evaluator stays the authority on every answer.

`frontend` settles what the known inputs decide and leaves a `tree` of plain operations, using the
`outcome` of each expression and the `operators` on outcomes. `bound` and `repeated` run such a tree
as Python; `fwbrules.columnar` runs it in Polars. Wherever the tree cannot answer, it says so, and
the single evaluator is asked: no error is ever worded here.
"""
