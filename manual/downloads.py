"""The files that the manual's examples read, as downloads."""

import re
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from posixpath import dirname, relpath
from zipfile import ZipFile

from mkdocs.structure.files import File, Files


def example_files(root: Path) -> Iterator[tuple[str, bytes]]:
    archive = BytesIO()
    with ZipFile(archive, "w") as bundle:
        for file in sorted(filter(Path.is_file, root.glob("examples/**/*"))):
            bundle.write(file, path := file.relative_to(root).as_posix())
            yield path, file.read_bytes()
    yield "examples.zip", archive.getvalue()


def with_example_links(markdown: str, page: File, files: Files) -> str:
    """The page, with a last paragraph that links to the example files that it names."""
    named = tuple(re.findall(r"(?<![\w/])examples/[\w./-]*\w", markdown))
    used = [path for path in files.src_uris if path.startswith(named)]
    up = relpath(".", dirname(page.src_uri) or ".")
    links = ", ".join(f"[{path.removeprefix('examples/')}]({up}/{path})" for path in used)
    note = f"**This page's files:** {links}. [examples.zip]({up}/examples.zip) holds them all."
    return f"{markdown}\n\n---\n\n{note}\n" if used else markdown
