"""The documentation site: rulebooks as pages that need no programming to read.

The generators yield plain Markdown (`book_pages`). Only `theme` and `standalone` know of MkDocs.
"""
