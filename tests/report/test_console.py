"""Tables on a console of any width."""

import io
import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from rich.console import Console

from trigen.report.console import show
from trigen.report.document import Section, Table


def shown(table, width):
    console = Console(file=io.StringIO(), width=width)
    show(Section("", "", [table]), console)
    return console.file.getvalue().strip("\n")


def random_table(random):
    """Texts are of letters and headings of capitals, so that what is lost can be counted."""

    def words(letter):
        return " ".join(letter * random.integers(1, 30) for _ in range(random.integers(1, 4)))

    columns = {}
    for letter in "abcdefghijkl"[: random.integers(1, 13)]:
        is_text = random.random() < (0.8 if len(columns) < 2 else 0.2)
        values = [words(letter) for _ in range(3)] if is_text else random.random(3) * 10 ** random.integers(1, 10)
        columns[words(letter.upper())] = values
    return Table("", pd.DataFrame(columns), unbroken=random.random() < 0.3)


@pytest.mark.parametrize("width", [60, 80])
def test_nothing_is_cut_off_and_no_number_is_broken(width):
    random = np.random.default_rng(width)
    for _ in range(25):
        table = random_table(random)
        text, rows = shown(table, width), table.cells()
        assert max(map(len, text.splitlines())) <= width
        assert Counter(re.findall(r"\S", "".join(map("".join, [table.headings, *rows])))) <= Counter(text)
        numbers = {cell for row in rows for cell, numeric in zip(row, table.numeric, strict=True) if numeric}
        assert numbers <= set(text.split())


def test_a_table_wraps_its_headings_and_then_splits():
    table = Table("", pd.DataFrame({"Name": ["engine"], "Yearly cost": [1234.5], "Yearly CO2": [20_000.0]}))
    assert [line.rstrip() for line in shown(table, 26).splitlines()] == [
        "          Yearly  Yearly",
        "Name        cost     CO2",
        "────────────────────────",
        "engine  1,234.50  20,000",
    ]
    assert shown(table, 20).split().count("engine") == 2
