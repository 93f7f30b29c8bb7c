"""This project's own site: its MkDocs `hook`, and the pages that no other site has."""
