"""Sections on the console. Users' names are never read as markup."""

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text
from rich.tree import Tree as RichTree

from trigen.report.document import Block, Bullets, Command, Folded, Highlights, Section, Table, Tree

_GUTTER = 2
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
    needs = [_narrowest(table, column, cells) for column in range(len(table.headings))]
    console.print(Text(f"\n{table.title}" if table.title else "", style="bold"))
    for part, columns in enumerate(_side_by_side(needs, table.numeric, console.width)):
        roomy = {column: max(needs[column], cell_len(table.headings[column])) for column in columns}
        widest = [max(roomy[column], *(cell_len(row[column]) for row in cells)) for column in columns]
        widths = roomy if sum(widest) + _GUTTER * (len(columns) - 1) <= console.width else dict(enumerate(needs))
        grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for column in columns:
            heading = Text(table.headings[column])
            if table.numeric[column]:
                grid.add_column(heading, justify="right", overflow="fold", width=widths[column])
            else:
                grid.add_column(heading, overflow="fold", min_width=min(widths[column], console.width // 2))
        for row in cells:
            grid.add_row(*(Text(row[column]) for column in columns))
        console.print(*[""] * bool(part), grid, sep="\n")
    if (hidden := len(table.frame) - len(cells)) > 0:
        console.print(Text(f"... and {hidden:,} more rows in report.md", style="dim"))


def _narrowest(table: Table, column: int, cells: list[list[str]]) -> int:
    """The least width at which a column is still readable. Headings and long texts may wrap."""
    widest = max(cell_len(row[column]) for row in cells)
    longest_word = min(max(map(cell_len, table.headings[column].split()), default=0), _UNBROKEN_NAME)
    if not (table.numeric[column] or table.unbroken):
        widest = min(widest, _NARROWEST_TEXT if column else _UNBROKEN_NAME)
    return max(widest, longest_word)


def _side_by_side(needs: list[int], numeric: list[bool], width: int) -> list[list[int]]:
    """Split columns that do not fit into several tables, each led by those that name the row. No number is cut."""
    two_names = len(needs) > 2 and not any(numeric[:2]) and sum(needs[:2]) < width * 0.6
    leading = [0, 1] if two_names else [0]
    parts = [[*leading]]
    for column in range(len(leading), len(needs)):
        if parts[-1] != leading and sum(needs[other] + _GUTTER for other in parts[-1]) + needs[column] > width:
            parts.append([*leading])
        parts[-1].append(column)
    return parts


def _tree(tree: Tree) -> RichTree:
    branch = RichTree(Text(tree.label))
    branch.children = [_tree(child) for child in tree.children]
    return branch
