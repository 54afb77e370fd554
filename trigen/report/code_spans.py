"""Which parts of a sentence are set as code: trigen's own keys, options and commands, and not users' names."""

import re
from collections.abc import Iterator
from functools import cache

from trigen.scenario.schema import schema_keys

_COMMANDS = ("trigen", "optimize", "marginal-path", "costs", "exergy", "npv")
_VALUES = ("up", "down", "discount", "market", "internal", "energy", "dump", "null")


def split_code(sentence: str) -> Iterator[tuple[str, bool]]:
    """Each part, and whether it is code. Backticks around any other words belong to a name, and stay in the text."""
    for index, part in enumerate(_code_span().split(sentence)):
        yield part, bool(index % 2)


@cache
def _code_span() -> re.Pattern[str]:
    first_words = "|".join(map(re.escape, sorted({*_COMMANDS, *_VALUES, *schema_keys()})))
    return re.compile(rf"`((?:--[a-z-]+|{first_words})(?:[ .:=][\w. /=:-]+)?)`")
