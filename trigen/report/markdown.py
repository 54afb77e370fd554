"""Sections as Markdown."""

import re
from collections.abc import Iterator

from trigen.report.code_spans import split_code
from trigen.report.document import (
    Block,
    Bullets,
    Chart,
    Command,
    Folded,
    Highlights,
    ReportOnly,
    Section,
    Table,
    Tabs,
    Tree,
)

# An underscore within a word is harmless, and names such as large_office should stay readable in the source.
_MARKUP = re.compile(r"[\\*`\[\]|~$]|:(?=//)|(?<=www)\.|(?<![^\W_])_|_(?![^\W_])|^[#+=-]|^(\d+)(?=[.)] )")


def escape(text: str) -> str:
    """Text that no viewer takes for markup."""
    if re.fullmatch(r"[+-]?[\d,.]+( %)?", text):
        return text
    text = " ".join(text.splitlines()).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return _MARKUP.sub(lambda match: f"{match[1]}\\" if match[1] else f"\\{match[0]}", text)


def _prose(text: str) -> str:
    """A sentence of trigen's own, which may have `code` in it."""
    return "".join(f"`{part}`" if is_code else escape(part) for part, is_code in split_code(text))


def to_markdown(section: Section, level: int = 2) -> str:
    parts = [
        to_markdown(section.preface, level).rstrip() if section.preface else "",
        f"{'#' * level} {escape(section.title)}",
        *(_block(block, level + 1) for block in section.blocks),
    ]
    return "\n\n".join(part for part in parts if part) + "\n"


def _block(block: Block, level: int) -> str:
    match block:
        case ReportOnly():
            return _block(block.block, level)
        case Folded():
            return "\n\n".join(filter(None, (_block(inner, level) for inner in block.blocks)))
        case Highlights():
            return _block(block.as_bullets(), level)
        case Chart() | Tabs():
            return ""
        case Table():
            return "" if block.frame.empty else _titled(block.title, level, _table(block))
        case Bullets():
            return _titled(block.title, level, "\n".join(f"- {_prose(item)}" for item in block.items))
        case Tree():
            return "\n".join(_branches(block, 0))
        case Command():
            return f"    {block.text}"
    return _prose(block)


def _titled(title: str, level: int, body: str) -> str:
    return f"{'#' * level} {_prose(title)}\n\n{body}" if title and body else body


def _table(table: Table) -> str:
    rows = [[escape(cell) for cell in row] for row in (table.headings, *table.cells())]
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        [
            cell.rjust(width) if numeric else cell.ljust(width)
            for cell, width, numeric in zip(row, widths, table.numeric, strict=True)
        ]
        for row in rows
    ]
    lines.insert(
        1,
        ["-" * (width - 1) + (":" if numeric else "-") for width, numeric in zip(widths, table.numeric, strict=True)],
    )
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _branches(tree: Tree, depth: int) -> Iterator[str]:
    yield f"{'  ' * depth}- {escape(tree.label)}"
    for child in tree.children:
        yield from _branches(child, depth + 1)
