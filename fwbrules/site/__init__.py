"""The documentation site: rulebooks as pages that need no programming to read.

Pages are documents (`book_pages`). Only `theme` and `standalone` know of MkDocs.
"""
