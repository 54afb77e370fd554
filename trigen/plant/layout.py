"""The pipes of a physical network as a ring or a tree, or the reason why they are neither."""

from trigen.errors import Fault, InputError
from trigen.physics.circuit import Circuit
from trigen.physics.pipe_flow import PASCAL_PER_BAR, Branch
from trigen.scenario.networks import BranchSpec, PhysicalNetwork

_PLAIN_PIPES = "or describe it by plain pipes, without temperatures and diameters"

Span = tuple[BranchSpec, str, str]  # a pipe, with the building nearer to the plant and the other one


def lay_out(spec: PhysicalNetwork) -> tuple[tuple[str, ...], Circuit]:
    """The buildings by node, from the plant outwards, and the circuit between them."""
    for pipe in spec.pipes:
        if pipe.source == pipe.to:
            raise InputError(Fault("The pipe ends where it begins.", "Name two different buildings.", pipe.place_of()))
    spans = _ring(spec) if spec.layout == "ring" else _tree(spec)
    buildings = tuple(dict.fromkeys(end for _, near, far in spans for end in (near, far)))
    if stray := [pipe for pipe in spec.pipes if not any(pipe is laid for laid, _, _ in spans)]:
        problem = f"This pipe is not part of the {spec.layout} that starts at {buildings[0]}."
        cure = "Join it up. A network that stands apart needs a carrier of its own."
        raise InputError(Fault(problem, cure, stray[0].place_of()))
    sizes = ("length_m", "diameter_m", "u_w_per_m_k", "roughness_mm", "local_loss")
    branches = tuple(
        Branch(start=buildings.index(near), end=buildings.index(far), **{name: spec.of(pipe, name) for name in sizes})
        for pipe, near, far in spans
    )
    return buildings, Circuit(
        branches=branches,
        supply_c=spec.supply_c,
        return_c=spec.return_c,
        soil_c=spec.soil_c,
        recirculation=spec.recirculation,
        min_flow_kg_s=spec.min_flow_kg_s,
        substation_dp_pa=spec.substation_dp_bar * PASCAL_PER_BAR,
        return_losses=spec.return_losses,
        return_pump_ratio=spec.return_pump_ratio,
    )


def _ring(spec: PhysicalNetwork) -> list[Span]:
    for end, verb in (("source", "leaves"), ("to", "enters")):
        seen = set()
        for pipe in spec.pipes:
            if (building := getattr(pipe, end)) in seen:
                problem = f"A second pipe {verb} {building}, but a ring runs one way and has no spurs."
                cure = f"Write each pipe in the direction of the flow and remove any spur, {_PLAIN_PIPES}."
                raise InputError(Fault(problem, cure, pipe.place_of()))
            seen.add(building)
    leaving, ring = {pipe.source: pipe for pipe in spec.pipes}, [spec.pipes[0]]
    while (end := ring[-1].to) != (plant := ring[0].source):
        if end not in leaving:
            cure = f"Add a pipe from {end} to {plant}, or write `layout: tree`."
            raise InputError(Fault(f"The ring does not close: it ends at {end}.", cure, ring[-1].place_of()))
        ring.append(leaving[end])
    return [(pipe, pipe.source, pipe.to) for pipe in ring]


def _tree(spec: PhysicalNetwork) -> list[Span]:
    """In the order in which they were written, as far as each then starts from a building already reached."""
    reached, waiting, spans = {spec.pipes[0].source}, list(spec.pipes), list[Span]()
    while rows := [row for row, pipe in enumerate(waiting) if reached & {pipe.source, pipe.to}]:
        pipe = waiting.pop(rows[0])
        if {pipe.source, pipe.to} <= reached:
            problem = "This pipe closes a loop, and a meshed network cannot be modelled."
            cure = f"Write `layout: ring` if all pipes form one loop. Otherwise remove it, {_PLAIN_PIPES}."
            raise InputError(Fault(problem, cure, pipe.place_of()))
        spans.append((pipe, pipe.source, pipe.to) if pipe.source in reached else (pipe, pipe.to, pipe.source))
        reached |= {pipe.source, pipe.to}
    return spans
