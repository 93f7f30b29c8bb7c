"""A measurement as `columns` of exact cells, in a reader's `wording`, and as a `page`."""
