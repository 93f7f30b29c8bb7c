"""Formulas as English sentences: in plain text for a diff, and in Markdown for the site."""
