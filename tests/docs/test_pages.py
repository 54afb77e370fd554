"""The manual's commands run, print what it quotes, and its links lead somewhere. `pages.py` has the conventions."""

import os
import re
import shutil
from pathlib import Path

import pytest

from tests.docs.pages import PAGES, Quote, Run, Write, missing_part, read_steps
from tests.plants import EXAMPLES

WITH_COMMANDS = [page for page in PAGES if re.search(r"(?m)^( *|\$ |<!-- run: )trigen ", page.read_text("utf-8"))]


def follow(page, cli):
    output = ""
    for step in read_steps(page):
        match step:
            case Write(_, name, content):
                Path(name).parent.mkdir(parents=True, exist_ok=True)
                Path(name).write_text(content, encoding="utf-8")
            case Run(line, commands, exit_code):
                print(f"{page.name}:{line}:", commands)  # shown if one of them fails
                output = "".join(run(cli, words, exit_code * (words is commands[-1])) for words in commands)
            case Quote(line, text, of_file):
                actual = Path(of_file).read_text(encoding="utf-8") if of_file else output
                if missing := missing_part(text, actual):
                    pytest.fail(f"{page.name}:{line} quotes\n{missing}\nbut there is\n{actual}", pytrace=False)


def run(cli, words, exit_code):
    if words[0] == "cd":
        os.chdir(words[1])  # the fixture goes back
        return ""
    if any(word.split("/")[0] == EXAMPLES.name for word in words) and not Path(EXAMPLES.name).exists():
        shutil.copytree(EXAMPLES, EXAMPLES.name)  # the reader is in a clone
    if words[-2] == ">":
        Path(words[-1]).write_text(cli(*words[1:-2], exit_code=exit_code).stdout, encoding="utf-8")
        return ""
    return cli(*words[1:], exit_code=exit_code).output


@pytest.mark.parametrize("page", WITH_COMMANDS, ids=lambda page: page.name)
def test_commands_run_and_print_what_is_quoted(page, cli):
    follow(page, cli)


def anchors(page):
    prose = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.+)$", prose, flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    broken = []
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{name}#{anchor}")
    assert not broken


SCENARIO = "```yaml\n# a.yaml\ntariffs: {heat: {buy: 0.125}}\nbuildings: {b: {demand: {heat: 10}}}\n```\n"


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("```sh\ntrigen validate absent.yaml\n```\n", "absent.yaml"),
        (SCENARIO + "<!-- exit: 2 -->\n```sh\ntrigen validate a.yaml\n```\n", "is valid"),
        (SCENARIO + "```sh\ntrigen optimize a.yaml\n```\n```text\nTotal cost 1.2\n```\n", "quotes"),
        (SCENARIO + "<!-- holds: a.yaml -->\n```text\nbuildings:\n...\ntariffs:\n```\n", "quotes"),
        ("    trigen validate\n", "`sh` block"),
    ],
)
def test_a_page_that_is_wrong_fails(cli, tmp_path, text, complaint):
    (page := tmp_path / "page.md").write_text(text)
    with pytest.raises((AssertionError, ValueError, pytest.fail.Exception), match=complaint):
        follow(page, cli)
