"""A measurement in `tabular` form, in a reader's `wording`, and as a `month_page`."""
