"""What the app takes from Streamlit's private parts: kept in one place, still there, and not fatal once gone."""

import re
import socket
import sys
from pathlib import Path
from unittest.mock import MagicMock

import pytest
import streamlit as st
from streamlit.runtime import Runtime
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.media_file_storage import MediaFileStorageError
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage
from streamlit.testing.v1 import AppTest

from hcdhz.ui import internals
from hcdhz.ui.serving import server

ROOT = Path(__file__).parents[2]
FRONTEND = Path(st.__file__).parent / "static"
SOURCES = [
    path
    for path in [ROOT / "app.py", *(ROOT / "pages").glob("*"), *(ROOT / "hcdhz").rglob("*")]
    if path.suffix in (".py", ".js", ".css", ".html")
]
PRIVATE_PYTHON = r"\b(?:from|import) streamlit\.(?!typing\b|errors\b)|from streamlit import|\bst\.(?:runtime|config|_)"
PRIVATE_DOM = r"""data-testid[~^*]?=["']?(st[A-Z]\w*)|\.(st[A-Z]\w*|st-emotion[\w-]*)|\[(data-stale|data-baseweb)"""


def files_with(pattern):
    return {path.relative_to(ROOT).as_posix() for path in SOURCES if re.search(pattern, path.read_text("utf-8"))}


def test_each_kind_is_used_in_one_file():
    assert files_with(PRIVATE_PYTHON) == {"hcdhz/ui/internals.py"}
    assert files_with(PRIVATE_DOM) == {"hcdhz/ui/page.css"}


def test_streamlits_page_still_has_every_name_that_the_style_selects():
    names = {"".join(found) for found in re.findall(PRIVATE_DOM, (ROOT / "hcdhz/ui/page.css").read_text("utf-8"))}
    assert names
    for path in sorted(FRONTEND.glob("static/js/*.js"), key=lambda path: not path.name.startswith("index")):
        code = path.read_text("utf-8")
        names -= {name for name in names if name in code and re.search(rf"{name}\b", code)}
        if not names:
            break
    assert not names


def test_streamlit_still_ships_katex_as_a_module():
    assert re.search(r"export ?\{[^}]*\bdefault\b", (FRONTEND / internals.katex_url()).read_text("utf-8"))


def opening_page():
    import streamlit as st

    from hcdhz.ui import internals, state

    st.session_state.update(query=internals.typed_query(), is_open=internals.tab_is_open()())
    state.current_scene()
    state.show_notices()


def opened(**query):
    app = AppTest.from_function(opening_page, default_timeout=60)
    app.query_params.update(query)
    assert not app.run().exception
    return app


def test_the_query_and_the_tab_can_still_be_read(monkeypatch):
    assert callable(Runtime.is_active_session)
    monkeypatch.setattr("streamlit.runtime.get_instance", lambda: MagicMock(is_active_session=lambda _: False))
    app = opened(sigma="0.3")
    assert (app.session_state.query, app.session_state.is_open) == ("sigma=0.3", False)
    assert app.session_state.editing.scene.shared.sigma == 0.3


def test_without_them_the_page_opens_and_says_that_it_could_not_read_the_link(monkeypatch):
    monkeypatch.delattr("streamlit.runtime.scriptrunner.get_script_run_ctx")
    app = opened(f="x^2+y^2")
    assert app.session_state.is_open
    assert "cannot open links" in app.warning[0].value


def test_a_download_outlasts_any_number_of_redraws_but_is_not_kept_for_ever(monkeypatch):
    assert isinstance(Runtime.media_file_mgr, property)
    storage, clock = MemoryMediaFileStorage("/media"), MagicMock(**{"monotonic.return_value": 1000})
    files = MediaFileManager(storage)
    monkeypatch.setattr("streamlit.runtime.get_instance", lambda: MagicMock(media_file_mgr=files))
    monkeypatch.setattr(internals, "time", clock)
    internals.keep_downloads.__wrapped__()
    name = files.execute_deferred(files.add_deferred(lambda: b"runs", "text/csv", "button")).rpartition("/")[2]
    for _ in range(5):
        files.remove_orphaned_files()
    assert storage.get_file(name).content == b"runs"
    clock.monotonic.return_value += 60
    files.remove_orphaned_files()
    with pytest.raises(MediaFileStorageError):
        storage.get_file(name)


def test_without_that_the_page_goes_on(monkeypatch):
    monkeypatch.setattr("streamlit.runtime.get_instance", object)
    assert internals.keep_downloads.__wrapped__() is None


def test_the_servers_options_can_still_be_set():
    try:
        assert internals.configure({"server.allowedHosts": ["hub.invalid"]})
        assert st.get_option("server.allowedHosts") == ["hub.invalid"]
        internals.set_option("server.allowedHosts", [])
        assert st.get_option("server.allowedHosts") == []
    finally:
        internals.configure({})


def test_without_that_streamlit_starts_the_server_its_own_way(monkeypatch):
    started = {}
    monkeypatch.setitem(sys.modules, "streamlit.web.bootstrap", None)
    monkeypatch.setattr(st.App, "run", lambda app, config: started.update(config))
    server.serve(socket.create_server(("127.0.0.1", 0)), "127.0.0.1", "/a/")
    assert (started["server.baseUrlPath"], started["browser.gatherUsageStats"]) == ("a", False)
    socket.create_server(("127.0.0.1", started["server.port"])).close()
