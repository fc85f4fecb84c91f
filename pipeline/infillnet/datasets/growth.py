"""The steps in which a dataset has grown. Each step has shards of its own, after those of the steps before it."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple


class Step(NamedTuple):
    samples: int
    """The dataset's total at the end of this step."""
    rows_per_shard: int


def recorded_steps(manifest: Mapping[str, Any], rows_per_shard: Callable[[int], int]) -> list[Step]:
    """A manifest without steps has one, unless it is that of a grid or a table."""
    if "steps" in manifest:
        return [Step(**step) for step in manifest["steps"]]
    samples = manifest.get("recipe", {}).get("space", {}).get("samples")
    return [Step(samples, rows_per_shard(samples))] if samples else []


def samples_within(steps: Sequence[Step], shards: int) -> int:
    """How many samples the first so many shards hold."""
    start = 0
    for samples, rows_per_shard in steps:
        own_shards = math.ceil((samples - start) / rows_per_shard)
        if shards < own_shards:
            return start + shards * rows_per_shard
        start = samples
        shards -= own_shards
    return start


def steps_to(samples: int, steps: Sequence[Step], calculated: int, rows_per_shard: Callable[[int], int]) -> list[Step]:
    """The steps that end at `samples` and keep every shard up to the sample `calculated`."""
    kept = [step for step in steps if step.samples < samples]
    start = kept[-1].samples if kept else 0
    is_begun = calculated > start
    shard_rows = steps[len(kept)].rows_per_shard if is_begun else rows_per_shard(samples - start)
    return [*kept, Step(samples, shard_rows)]
