"""Seeded fault trees of any size."""

import random

from riskcore.study.model import Event, Study


def chain(depth: int) -> Study:
    gates = [Event(id=f"G{n}", gate="OR", inputs=(f"E{n}", f"G{n + 1}")) for n in range(depth)]
    causes = [Event(id=f"E{n}", probability=1e-5) for n in range(depth)]
    return Study(events=(*gates, *causes, Event(id=f"G{depth}", probability=1e-5)))


def tangled(events: int, seed: int = 1, prefix: str = "") -> Study:
    """Layers of gates that share their inputs with their neighbours, as a plant's systems do."""
    rng = random.Random(seed)
    made = [Event(id=f"{prefix}E{n}", probability=10 ** rng.uniform(-4, -2)) for n in range(events)]
    layer, level = [event.id for event in made], 0
    while len(layer) > 1:
        gates = []
        for start in range(0, len(layer), 3):
            near = layer[max(start - 12, 0) : start + 12]
            inputs = tuple(dict.fromkeys([*layer[start : start + 3], rng.choice(near)]))
            is_and = level % 2 and rng.random() < 0.6
            gates.append(
                Event(id=f"{prefix}G{level}-{start}", gate="AND" if is_and else "OR", inputs=inputs)
            )
        made, layer, level = [*gates, *made], [gate.id for gate in gates], level + 1
    return Study(events=tuple(made))


def modular(events: int) -> Study:
    """Independent systems of fifty events, each with repeated events, under one OR."""
    systems = [tangled(50, seed, f"S{seed}").events for seed in range(events // 50)]
    top = Event(id="TOP", gate="OR", inputs=tuple(system[0].id for system in systems))
    return Study(events=(top, *(event for system in systems for event in system)))
