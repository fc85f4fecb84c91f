"""`serve` and `ui`."""

import os
import socket
import subprocess
import sys
from typing import Annotated, Any

import typer

from infillnet.cli.terminal import TerminalProgress, tell
from infillnet.support.errors import InputError
from infillnet.surrogate import storage

LOOPBACK = "127.0.0.1"
Port = Annotated[int, typer.Option(min=1, max=65_535)]


def _require_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise InputError(f"cannot listen on {host}:{port} ({error.strerror}); choose another --port") from error


def _app_for(model: str | None) -> Any:
    if model is not None:
        from infillnet.web.model_app import create_model_app

        return create_model_app(storage.model_folder(model))
    from infillnet.solver.push import prepare
    from infillnet.web.app import create_app

    prepare()
    return create_app()


def serve(
    port: Port = 8000,
    host: Annotated[str, typer.Option(help="Any other address opens the page to others, without a login.")] = LOOPBACK,
    allow_host: Annotated[
        list[str] | None, typer.Option(help="A further name by which others reach this machine. It may be repeated.")
    ] = None,
    model: Annotated[str | None, typer.Option(help="Serve only this model, with a form for its inputs.")] = None,
) -> None:
    """Serve a page for predictions, and the JSON API behind it."""
    import uvicorn
    from starlette.middleware.trustedhost import TrustedHostMiddleware

    from infillnet.web.hosts import as_in_a_link, own_names

    names = own_names(host, allow_host or [])
    _require_free(host, port)
    served = _app_for(model)
    tell(f"Serving on http://{as_in_a_link(host)}:{port} (stop with Ctrl-C)")
    if host != LOOPBACK:
        tell(f"It answers to {', '.join(names)}. Add another name with --allow-host.")
    app = TrustedHostMiddleware(served, names, www_redirect=False)
    uvicorn.run(app, host=host, port=port, log_level="warning")


def ui(port: Port = 5000) -> None:
    """Open MLflow's own interface on the store that the runs write to."""
    from infillnet.runs import tracking

    uri = tracking.tracking_uri()
    if uri.startswith(("http:", "https:", "databricks")):
        tell("MLFLOW_TRACKING_URI names a server, which has its own interface: open that address in a browser.")
        return
    _require_free(LOOPBACK, port)
    tracking.open_client(TerminalProgress())  # creates or migrates the store
    tell(f"MLflow is starting on http://{LOOPBACK}:{port} (stop with Ctrl-C)")
    server = ["server", "--backend-store-uri", uri, "--host", LOOPBACK, "--port", str(port), "--workers", "1"]
    command = [sys.executable, "-m", "mlflow", *server, "--no-serve-artifacts"]
    command += ["--default-artifact-root", tracking.artifact_location()]
    os.environ.setdefault("MLFLOW_SERVER_ENABLE_JOB_EXECUTION", "false")  # its job runners are of no use here
    # The default of MLflow 3.16 has the pattern 10.*, which also lets in a foreign name such as 10.example.com.
    os.environ.setdefault("MLFLOW_SERVER_ALLOWED_HOSTS", f"localhost,localhost:*,{LOOPBACK},{LOOPBACK}:*")
    if os.name == "nt":  # Windows has no exec that keeps the console
        sys.exit(subprocess.call(command))
    os.execv(sys.executable, command)
