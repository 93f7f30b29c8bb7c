"""A released path: an mkdocs.yml may name this file as its hook."""

from fwbrules.manual.hook import on_files, on_page_markdown, on_post_build

__all__ = ["on_files", "on_page_markdown", "on_post_build"]
