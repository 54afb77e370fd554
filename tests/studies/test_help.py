import shlex

from trigen.cli import main


def test_the_example_of_every_command_works_on_what_init_writes(cli, solved):
    cli("init")
    for command in main.commands:
        example = " ".join(cli(command, "--help").stdout.partition("Example: trigen")[2].split())
        arguments = shlex.split(example.partition(" > ")[0])
        assert arguments[0] == command
        cli(*arguments)
