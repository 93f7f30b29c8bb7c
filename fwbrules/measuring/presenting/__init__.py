"""A measurement for a reader: its `wording`, the `terminal`'s tables, and its pages."""
