"""The documentation site: rulebooks as pages that need no programming to read.

The generators yield plain Markdown (`book_pages`, `manual`). Only `theme`, `hook` and
`standalone` know of MkDocs: the hook builds the project's site, and `standalone` one book's.
"""
