"""Sections on the console. Users' names are never read as markup."""

from itertools import zip_longest

from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text
from rich.tree import Tree as RichTree

from trigen.report.document import Block, Bullets, Command, Folded, Highlights, Section, Table, Tree

_GUTTER = "  "
_NARROWEST_TEXT = 12
_UNBROKEN_NAME = 24


def show(section: Section, console: Console) -> None:
    console.print(Text(section.title, style="bold underline"))
    for block in section.blocks:
        _show_block(block, console)


def _show_block(block: Block, console: Console) -> None:
    match block:
        case Table() if not block.frame.empty:
            _show_table(block, console)
        case Bullets() if block.items:
            grid = RichTable.grid(padding=(0, 1))
            for item in block.items:
                grid.add_row("-", Text(item))
            console.print("", *([Text(block.title, style="bold")] if block.title else []), sep="\n")
            console.print(grid)
        case Highlights():
            _show_block(block.as_bullets(), console)
        case Folded():
            for inner in block.blocks:
                _show_block(inner, console)
        case Tree():
            console.print("", _tree(block), sep="\n")
        case Command():
            console.print(Text(f"  {block.text}", style="cyan"), soft_wrap=True)
        case str():
            console.print(Text(f"\n{block}"))


def _show_table(table: Table, console: Console) -> None:
    cells = table.cells(table.console_rows)
    needs = [_narrowest(table, column, cells, console.width) for column in range(len(table.headings))]
    console.print(Text(f"\n{table.title}" if table.title else "", style="bold"))
    for part, columns in enumerate(_side_by_side(needs, table.numeric, console.width)):
        numeric = [table.numeric[column] for column in columns]
        rows = [[row[column] for column in columns] for row in (table.headings, *cells)]
        widths = _widths(rows, [needs[column] for column in columns], numeric, console.width)
        heading = _lines(rows[0], widths, numeric, console, at_bottom=True)
        body = [_lines(row, widths, numeric, console) for row in rows[1:]]
        if part:
            console.print()
        console.print(Text(heading, style="bold"), soft_wrap=True)
        console.print(Text("\n".join(["─" * _span(widths), *body])), soft_wrap=True)
    if (hidden := len(table.frame) - len(cells)) > 0:
        console.print(Text(f"... and {hidden:,} more rows in report.md", style="dim"))


def _narrowest(table: Table, column: int, cells: list[list[str]], width: int) -> int:
    """The least width at which a column is still readable. Headings and long texts may wrap."""
    widest = max(cell_len(row[column]) for row in cells)
    longest_word = min(max(map(cell_len, table.headings[column].split()), default=0), (width - len(_GUTTER)) // 2)
    if not (table.numeric[column] or table.unbroken):
        widest = min(widest, _NARROWEST_TEXT if column else _UNBROKEN_NAME)
    return max(widest, longest_word, 1)


def _side_by_side(needs: list[int], numeric: list[bool], width: int) -> list[list[int]]:
    """Split columns that do not fit into several tables, each led by those that name the row. No number is cut."""
    two_names = len(needs) > 2 and not any(numeric[:2]) and sum(needs[:2]) < width * 0.6
    leading = [0, 1] if two_names else [0]
    parts = [[*leading]]
    for column in range(len(leading), len(needs)):
        if parts[-1] != leading and _span([needs[other] for other in (*parts[-1], column)]) > width:
            parts.append([*leading])
        parts[-1].append(column)
    return parts


def _span(widths: list[int]) -> int:
    return sum(widths) + len(_GUTTER) * (len(widths) - 1)


def _widths(rows: list[list[str]], needs: list[int], numeric: list[bool], width: int) -> list[int]:
    """Headings of numbers wrap first, then the widest texts. Rich's own tables would crop what does not fit."""
    widths = [max(1, *map(cell_len, column)) for column in zip(*rows, strict=True)]
    if _span(widths) > width:
        widths = [need if is_number else full for need, full, is_number in zip(needs, widths, numeric, strict=True)]
    while _span(widths) > width:
        texts = [column for column, is_number in enumerate(numeric) if not is_number and widths[column] > 1]
        if not texts:
            break
        widths[max(texts, key=lambda column: (widths[column] > needs[column], widths[column]))] -= 1
    return widths


def _lines(row: list[str], widths: list[int], numeric: list[bool], console: Console, *, at_bottom: bool = False) -> str:
    """One row, with each cell wrapped to its width."""
    wrapped = [
        [line.plain.strip() for line in Text(cell).wrap(console, width, overflow="fold")]
        for cell, width in zip(row, widths, strict=True)
    ]
    if at_bottom:
        wrapped = [[""] * (max(map(len, wrapped)) - len(cell)) + cell for cell in wrapped]
    lines = (map(_padded, line, widths, numeric) for line in zip_longest(*wrapped, fillvalue=""))
    return "\n".join(_GUTTER.join(line).rstrip() for line in lines)


def _padded(text: str, width: int, is_number: bool) -> str:
    blanks = " " * (width - cell_len(text))
    return blanks + text if is_number else text + blanks


def _tree(tree: Tree) -> RichTree:
    branch = RichTree(Text(tree.label))
    branch.children = [_tree(child) for child in tree.children]
    return branch
