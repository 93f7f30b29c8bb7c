"""Rules compiled for speed. The interpreter stays the authority on every answer.

`frontend` settles what the known inputs decide and leaves a `tree` of plain operations. It works
with the `alternatives` that each expression can come to, and the `operators` on them. `bound` and
`repeated` run such a tree as `python`; `fwbrules.columnar` runs it in Polars. Wherever the tree
cannot answer, it says so, and the interpreter is asked: no error is ever worded here.
"""
