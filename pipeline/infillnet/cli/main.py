"""The `infillnet` command. Each command imports what it needs when it runs, so that `predict` starts quickly."""

import contextlib
import os
import sys
from typing import Annotated

import typer

from infillnet.cli import assessing, calculating, exporting, serving, shaking, stages, starting, studying
from infillnet.cli.terminal import tell
from infillnet.support.errors import ChildDied, InputError, OptionError
from infillnet.support.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    calculating.predict,
    calculating.analyze,
    studying.sensitivity,
    stages.run,
    stages.generate,
    stages.sample,
    stages.tune,
    stages.train,
    stages.evaluate,
    studying.validate,
    studying.struts,
    assessing.assess,
    shaking.shake,
    starting.init,
    starting.models,
    exporting.export,
    serving.serve,
    serving.ui,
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


def _discard_output() -> None:
    """Python would complain again when it flushes stdout at exit."""
    with contextlib.suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main() -> None:
    """Run the command, and turn each expected error into one message and an exit code."""
    try:
        app(prog_name="infillnet")
    except InputError as error:
        tell(f"Error: {error.with_flags() if isinstance(error, OptionError) else error}")
        sys.exit(2)
    except BrokenPipeError:  # `| head`
        _discard_output()
    except OSError as error:
        _discard_output()
        tell(f"Error: {error.strerror or error}" + (f": {error.filename}" if error.filename else ""))
        sys.exit(2)
    except MemoryError:
        tell("Error: out of memory; write the results to a CSV or Parquet file, or use fewer rows or --workers")
        sys.exit(1)
    except ChildDied as error:
        tell(f"Error: {error}\nGive the same command again. A run keeps what it finished, and goes on from there.")
        sys.exit(1)
