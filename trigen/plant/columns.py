"""The names of a plant's flows in the result tables."""

from collections.abc import Iterator

from trigen.plant.model import Asset, Converter, Flow, Meter, Node, Pipe, Plant, Role, Store, touched_nodes


def flow_column(flow: Flow) -> str:
    """Without its unit."""
    if isinstance(flow.owner, Converter):
        return f"{flow.owner.label}.{flow.carrier}_{flow.role}"
    if isinstance(flow.owner, Pipe):
        return f"{flow.building}.{flow.owner.name}.{flow.role}"
    return f"{flow.owner.label}.{flow.role}"


def demand_column(node: Node) -> str:
    """Without its unit."""
    return f"{node.building}.demand.{node.carrier}"


def claimed_names(plant: Plant) -> Iterator[tuple[str, Node | Asset | Meter]]:
    """Each name that the results may use, with its owner."""
    yield from ((demand_column(node), node) for node in plant.demands)
    yield from ((asset.label, asset) for asset in plant.assets)
    owners: list[Asset | Meter] = [*plant.assets, *plant.meters]
    yield from ((flow_column(flow), owner) for owner in owners for flow in _possible_flows(owner))


def _possible_flows(owner: Asset | Meter) -> list[Flow]:
    if isinstance(owner, Meter):
        return [Flow(owner, role, owner.carrier, owner.building) for role in (Role.BUY, Role.SELL)]
    takes, gives = touched_nodes(owner)
    if isinstance(owner, Converter):
        dumps = [node for node in gives if node.carrier == owner.may_dump]
        nodes = {Role.INPUT: takes, Role.OUTPUT: gives, Role.DUMPED: dumps}
    elif isinstance(owner, Store):
        nodes = {Role.CHARGE: takes, Role.DISCHARGE: gives, Role.LEVEL: gives}
    else:
        nodes = {Role.SENT: takes, Role.RECEIVED: gives}
    return [Flow(owner, role, node.carrier, node.building) for role in nodes for node in nodes[role]]
