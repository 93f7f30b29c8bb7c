"""A measurement for a reader.

The `terminal`, the `month_page` with its `summary` and `issuer_report`, and the comparison in
`before_after` lay it out. They share the `wording` of figures and answers, the `findings`, the
`outlook`, the totals in `money`, and the `grounds`.
"""
