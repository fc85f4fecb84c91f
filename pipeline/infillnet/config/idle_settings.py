"""Keys of a config that are allowed but have no effect. They get a note, since no result is wrong for them."""

from collections.abc import Iterator

from infillnet.config.config import Config
from infillnet.datasets.space import Factor, Space
from infillnet.methods.method import Method
from infillnet.structure.columns import SHORTHAND
from infillnet.surrogate.model import GAUSSIAN_PROCESS, NETWORK
from infillnet.tables.column import Column
from infillnet.training.settings import Hyperparameters


def _of_factor(column: Column, factor: Factor) -> Iterator[str]:
    key = f"space.columns.{column.name}"
    takes_every_whole_number = column.kind == "count" and not factor.steps
    if factor.scale == "log" and (factor.values is not None or takes_every_whole_number):
        yield f"{key}.scale has no effect on single values; list them, and repeat one to make it more likely"
    if factor.also and not factor.is_range(column):
        yield f"{key}.also.share has no effect among single values, which are all as likely; repeat one in a list"


def _of_space(space: Space, method: Method) -> Iterator[str]:
    limited = [name for limit in space.constraints for name in (limit.quantity, *limit.per)]
    referred_to = [name for factor in space.columns.values() for name in factor.times]
    used = {*method.columns_read, *limited, *referred_to, *(c.name for c in SHORTHAND)}
    for name, factor in space.columns.items():
        yield from _of_factor(space.column(name), factor)
        if name not in used:
            yield f"space.columns.{name} has no effect, since the method does not use it with these settings"
    variety = space.variety
    if variety and not variety.buildings:
        for key in sorted(variety.model_fields_set & {"frames", "most_bays"}):
            yield f"space.variety.{key} has no effect without a share of buildings"
        if "irregularities" in variety.model_fields_set and not variety.irregular:
            yield "space.variety.irregularities has no effect without a share of irregular frames or of buildings"


def _of_training(config: Config) -> Iterator[str]:
    tuning = config.sections.tuning
    training = config.sections.training
    chosen = [name for name in Hyperparameters.model_fields if name in training.model_fields_set]
    if training.is_published:
        idle = [f"training.{name}" for name in chosen] + [f"tuning.{key}" for key in sorted(tuning.model_fields_set)]
        yield from (f"{key} has no effect with the recipe {training.recipe!r}" for key in idle)
    elif config.learner == GAUSSIAN_PROCESS:
        idle = [f"training.{name}" for name in (*chosen, *(training.model_fields_set & {"steps"}))]
        if tuning.trials:
            idle += [f"tuning.{key}" for key in sorted(tuning.model_fields_set)]
        yield from (f"{key} has no effect on a Gaussian process" for key in idle)
    elif not tuning.trials:
        for key in sorted(tuning.model_fields_set & {"search", "storage"}):
            yield f"tuning.{key} has no effect while tuning.trials is 0"
    else:
        for name in chosen:
            if name in tuning.search:
                yield f"training.{name} has no effect, since tuning searches it; give a [tuning.search] without it"
        for name, searched in tuning.search.items():
            if searched.values is not None and searched.scale == "log":
                yield f"tuning.search.{name}.scale has no effect on single values"


def _of_split(config: Config) -> Iterator[str]:
    if config.source.is_users_own:
        return
    has_folds = config.sections.evaluation.leave_out or config.learner != NETWORK
    idle = {"cross_validate_below"} if has_folds else {"cross_validate_below", "folds"}
    for key in sorted(idle & config.sections.split.model_fields_set):
        yield f"split.{key} has an effect only on a [table] or a [simulator]"


def notes_on_idle_settings(config: Config) -> Iterator[str]:
    sections = config.sections
    if sections.space:
        yield from _of_space(sections.space, config.source.method)
    yield from _of_split(config)
    if sections.table and sections.space and sections.space.frames:
        yield "space.frames has no effect beside a [table]"
    if sections.masonry and config.source.method.schema.own_columns:
        yield '[masonry] has no effect without inputs = "frame"'
    if config.function and sections.simulator and sections.simulator.function:
        yield "simulator.function has no effect, since a function was passed"
    yield from _of_training(config)
