"""`trigen costs`"""

import click

from trigen.cli.options import Request, takes_scenario


@click.command(epilog="Example: trigen costs scenario.yaml --method all --capital")
@takes_scenario()
@click.option(
    "--method",
    type=click.Choice(["discount", "market", "internal", "energy", "exergy", "all"]),
    default="discount",
    show_default=True,
    help="How the cost of joint production is split.",
)
@click.option("--capital", is_flag=True, help="Add the annuities, or with CO2 the embodied emissions.")
@click.option(
    "--quantity",
    type=click.Choice(["cost", "co2"]),
    default="cost",
    show_default=True,
    help="What is allocated.",
)
@click.option(
    "--per",
    type=click.Choice(["energy", "exergy"]),
    default="energy",
    show_default=True,
    help="The kWh that unit costs refer to.",
)
def costs(request: Request, method: str, capital: bool, quantity: str, per: str) -> None:
    """Give each product's unit cost, and each building's bill.

    With no SCENARIO it takes the latest run under ./results, or else ./scenario.yaml.

    \b
    discount  joint products share one discount on their reference prices
    market    all final products share one discount
    internal  joint cost is split by marginal costs
    energy    ... by useful energy
    exergy    ... by useful exergy
    all       the five side by side
    """
    from trigen.analysis import allocation
    from trigen.cli import runs
    from trigen.report.sections import costs_files
    from trigen.report.sections.costs import costs_section
    from trigen.report.sections.costs_compared import comparison_section

    run = runs.run_for_analysis(request)
    result = run.result
    if method != "all":
        found = allocation.costs(result, method, capital=capital, quantity=quantity, per=per)
        section, tables = costs_section(result, found), costs_files.method_tables(found)
        runs.publish(request, run, section, tables, costs_files.method_content(found))
        return

    compared = allocation.compare_costs(result, capital=capital, quantity=quantity, per=per)
    for found in compared.methods.values():
        # A method's files and its section of the report are only ever replaced together.
        files = runs.csv_files(costs_files.method_tables(found))
        run.folder.add_analysis(run.run_id, costs_section(result, found), files)
    section, tables = comparison_section(result, compared), costs_files.comparison_tables(compared)
    runs.publish(request, run, section, tables, costs_files.comparison_content(compared))
    runs.tell(f"The files of each method are there too: {', '.join(compared.methods)}.")
