"""The `infillnet` command. Each command imports what it needs when it runs, so that `predict` starts quickly."""

import os
import sys
from typing import Annotated

import typer

from infillnet.cli import calculating, engineering, serving, stages, starting
from infillnet.cli.terminal import tell
from infillnet.support.errors import InputError, OptionError
from infillnet.support.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    *(calculating.predict, calculating.analyze, calculating.sensitivity),
    *(stages.run, stages.generate, stages.tune, stages.train, stages.evaluate, stages.validate),
    *(engineering.struts, engineering.assess, starting.init, starting.models, serving.serve, serving.ui),
):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"infillnet {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Masonry-infilled reinforced concrete frames under horizontal load. A research and screening tool."""


def main() -> None:
    try:
        app(prog_name="infillnet")
    except InputError as error:
        tell(f"Error: {error.with_flags() if isinstance(error, OptionError) else error}")
        sys.exit(2)
    except BrokenPipeError:  # `| head`; Python would complain again when it flushes at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
