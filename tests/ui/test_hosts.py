"""Whom the server answers. Only headers are judged here: no request is sent."""

import pytest
from starlette.datastructures import Headers

from hcdhz.ui.serving.hosts import AllowedHosts, host_name

ALONE = AllowedHosts([], "127.0.0.1")
CLASS = AllowedHosts([], "0.0.0.0")
HUB = AllowedHosts(["hub.invalid", "*.lab.invalid"], "127.0.0.1")
ANY = AllowedHosts(["*"], "127.0.0.1")


@pytest.mark.parametrize(
    ("hosts", "host", "origin", "more", "answered"),
    [
        (ALONE, "127.0.0.1:8501", None, {}, True),
        (ALONE, "LocalHost:8501", "http://LocalHost:8501", {}, True),
        (ALONE, "[::1]:8501", "http://[::1]:8501", {}, True),
        (ALONE, "other.invalid:8501", "http://other.invalid:8501", {}, False),
        (ALONE, "other.invalid:8501", None, {}, False),
        (ALONE, "127.0.0.1:8501", "http://other.invalid", {"sec-fetch-site": "same-origin"}, False),
        (ALONE, "127.0.0.1:8501", "http://192.0.2.1", {}, False),
        (ALONE, "127.0.0.1:8501", "null", {}, False),
        (ALONE, "127.0.0.1:8501", "http://[", {}, False),
        (ALONE, "", None, {}, False),
        (ALONE, "127.0.0.1:8501", "http://localhost:8080", {"sec-fetch-site": "same-site"}, False),
        (ALONE, "127.0.0.1:8501", "http://localhost:8080", {"sec-fetch-site": "same-origin"}, True),
        (CLASS, "lecturer.local:8501", "http://lecturer.local:8501", {}, True),
        (CLASS, "lecturer.local:8501", "http://other.invalid", {}, False),
        (CLASS, "192.0.2.1:8501", "https://hub.invalid", {"x-forwarded-host": "hub.invalid, inner.invalid"}, True),
        (HUB, "hub.invalid", "https://hub.invalid", {}, True),
        (HUB, "127.0.0.1:8501", "https://hub.invalid:8443", {}, True),
        (HUB, "a.lab.invalid", "https://a.lab.invalid", {}, True),
        (HUB, "localhost:8501", "http://localhost:8501", {}, True),
        (HUB, "notlab.invalid", "https://notlab.invalid", {}, False),
        (AllowedHosts(["hub.invalid"], "0.0.0.0"), "other.invalid", "http://other.invalid", {}, False),
        (ANY, "other.invalid", "http://other.invalid", {}, True),
        (ANY, "127.0.0.1:8501", "http://other.invalid", {}, False),
    ],
)
def test_a_request_is_answered_only_for_a_page_of_an_allowed_host(hosts, host, origin, more, answered):
    headers = Headers({"host": host} | ({"origin": origin} if origin else {}) | more)
    assert (not hosts.refusal(headers)) == answered


def test_a_refusal_says_how_to_allow_the_proxy():
    headers = Headers({"host": "127.0.0.1:8501", "origin": "https://hub.invalid"})
    assert ALONE.refusal(headers, is_websocket=True).endswith("--allow-host hub.invalid")


def test_an_owner_may_list_a_whole_address():
    listed = ["https://Hub.invalid:8443/user/a/", "hub.invalid.", "::1", "*.lab.invalid", "*"]
    assert [host_name(each) for each in listed] == ["hub.invalid", "hub.invalid", "::1", "*.lab.invalid", "*"]
