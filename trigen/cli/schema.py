"""`trigen schema`"""

import json

import click

from trigen.cli.options import json_option


@click.command(epilog="Example: trigen schema > trigen.schema.json")
@click.option("--markdown", is_flag=True, help="Print the key reference instead.")
@json_option
def schema(markdown: bool, as_json: bool) -> None:
    """Print the JSON schema of a scenario, for editors."""
    from trigen.report.key_reference import key_reference
    from trigen.scenario.json_schema import json_schema

    click.echo(key_reference() if markdown and not as_json else json.dumps(json_schema(), indent=2))
