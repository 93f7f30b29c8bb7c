"""Any book as web pages, for readers who do not program.

`edition` lays a book out, `book_pages` writes its pages as documents, and `build` turns them into
a folder of HTML. Only `theme` and `build` know of MkDocs. The date picker, the calculator and the
search are the scripts in `assets`.
"""
