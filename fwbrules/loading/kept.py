"""The nodes of shipped files, kept beside the bytecode: PyYAML takes a fifth of a new process.

A copy holds the text that it was parsed from and serves only for that text, so it is never stale.
"""

import marshal
import os
import sys
from contextlib import suppress
from typing import Any

from fwbrules.errors import RulebookError
from fwbrules.loading.nodes import Fields, ListNode, Node, Scalar
from fwbrules.model.source import Place
from fwbrules.release import __version__


def parse(text: str, file: str, faults: list[RulebookError], *, keep: bool) -> Node:
    name = "-".join(file.split(os.sep)[-3:]) + ".marshal"
    path = os.path.join(os.path.dirname(__spec__.cached), name) if keep and __spec__.cached else ""
    with suppress(OSError, EOFError, ValueError, TypeError), open(path, "rb") as stream:
        origin, plain = marshal.loads(stream.read())
        if origin == (__version__, text):
            return _node(plain, Place(file, 1))
    from fwbrules.loading.nodes import parse_yaml

    root = parse_yaml(text, file, faults)
    if path and not faults and not sys.dont_write_bytecode:
        # A copy that is cut short does not load, and is written again.
        with suppress(OSError), open(path, "wb") as written:
            marshal.dump(((__version__, text), _plain(root)), written)
    return root


def _plain(node: Node) -> tuple[int, Any]:
    if isinstance(node, Fields):
        return node.place.line, [(_plain(key), _plain(value)) for key, value in node.items()]
    return node.place.line, tuple(map(_plain, node)) if isinstance(node, ListNode) else str(node)


def _node(plain: tuple[int, Any], place: Place) -> Node:
    line, content = plain
    place = place if line == place.line else Place(place.file, line)
    node: Node
    if type(content) is str:
        node = Scalar(content)
    elif type(content) is tuple:
        node = ListNode([_node(item, place) for item in content])
    else:
        node = Fields({_node(key, place): _node(value, place) for key, value in content})
    node.place = place
    return node
