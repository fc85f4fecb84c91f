"""The names that `serve` answers to."""

import socket

import httpx
import pytest
from fastapi.testclient import TestClient
from starlette.middleware.trustedhost import TrustedHostMiddleware

from infillnet.web.app import create_app
from infillnet.web.hosts import own_names
from tests.helpers import infillnet


@pytest.mark.slow
@pytest.mark.xdist_group("page")
def test_serve_answers_only_to_its_own_names(port):
    with httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False) as client:

        def status(name, route="/"):
            return client.get(route, headers={"Host": f"{name}:{port}"}).status_code

        assert {status(name) for name in ("127.0.0.1", "localhost", "[::1]", "office.example")} == {200}
        for route in ("/", "/api/catalogues", "/static/page.js"):
            assert {status(name, route) for name in ("foreign.example", "localhost.example")} == {400}


def test_only_a_server_on_every_interface_answers_to_the_machines_names():
    loopback = ["localhost", "127.0.0.1", "[::1]"]
    assert own_names("127.0.0.1", []) == own_names("::1", []) == loopback
    assert own_names("Office.example", ["192.0.2.7"]) == [*loopback, "office.example", "192.0.2.7"]
    for everywhere in ("0.0.0.0", "::"):
        names = own_names(everywhere, [])
        assert socket.gethostname().lower() in names and "*" not in names


def test_an_ipv6_address_is_allowed_as_a_browser_writes_it():
    client = TestClient(TrustedHostMiddleware(create_app(), own_names("2001:DB8:0:0::7", [])))
    assert client.get("/api/catalogues", headers={"Host": "[2001:db8::7]:8000"}).status_code == 200


@pytest.mark.parametrize("name", ["*", "http://office", "office:8000", ""])
def test_a_name_that_no_request_can_have_is_refused(name):
    assert "is no name or address" in infillnet("serve", "--allow-host", name, expect=2).stderr
