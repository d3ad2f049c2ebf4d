"""Fetching from a mock of the hub, on this machine."""

import hashlib
import json
import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

pytestmark = pytest.mark.encoder

OLD, NEW = "a" * 40, "b" * 40
PLAIN = {"config.json": b"{}", "tokenizer.json": b"{}", "model.safetensors": b"weights"}
FIND = """
from pcfg_tool.encoders import sources
from pcfg_tool.errors import InputError
try:
    found = sources.found("some/encoder", lambda _: None)
    print(found.revision, *sorted(path.name for path in found.folder.iterdir()))
except InputError as error:
    print(error)
"""


class Hub(BaseHTTPRequestHandler):
    def do_HEAD(self):
        *_, revision, file = self.path.split("/")
        self.server.asked.append(revision)
        content = self.server.files.get(file)
        status, code = self.server.refusal or ((200, "") if content else (404, "EntryNotFound"))
        content = content if status == 200 else b""
        self.send_response(status)
        self.send_header("X-Error-Code", code)
        self.send_header("X-Repo-Commit", self.server.commit if revision == "main" else revision)
        self.send_header("ETag", hashlib.sha1(content).hexdigest())
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        return content

    def do_GET(self):
        self.wfile.write(self.do_HEAD())

    def log_message(self, *_):
        pass


@pytest.fixture
def hub(tmp_path):
    def find():
        settings = {name: value for name, value in os.environ.items() if not name.startswith("HF_")}
        settings |= {"HF_ENDPOINT": f"http://127.0.0.1:{server.server_port}", "no_proxy": "*"}
        settings |= {"HF_HOME": str(tmp_path), "HF_HUB_DISABLE_TELEMETRY": "1"}
        return subprocess.check_output([sys.executable, "-c", FIND], env=settings, text=True)

    with HTTPServer(("127.0.0.1", 0), Hub) as server:
        server.files, server.commit, server.refusal, server.asked = PLAIN, NEW, None, []
        server.find = find
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def test_one_commit_is_resolved_once_though_the_cache_has_an_older(hub, tmp_path):
    held = tmp_path / "hub/models--some--encoder"
    for file, content in {"refs/main": OLD, f"snapshots/{OLD}/config.json": "{ }"}.items():
        (held / file).parent.mkdir(parents=True)
        (held / file).write_text(content)
    assert hub.find().split() == [NEW, *sorted(PLAIN)]
    assert set(hub.asked[hub.asked.index(NEW) :]) == {NEW}
    hub.asked.clear()
    assert hub.find().split() == [NEW, *sorted(PLAIN)]
    assert not hub.asked


def test_a_vocabulary_and_shards_are_fetched_and_no_pickle(hub):
    index = json.dumps({"weight_map": {"a": "1.safetensors", "b": "2.safetensors"}}).encode()
    names = ["config.json", "vocab.txt", "tokenizer_config.json", "1.safetensors", "2.safetensors"]
    wanted = {name: name.encode() for name in names} | {"model.safetensors.index.json": index}
    hub.files = wanted | {"pytorch_model.bin": b"pickle"}
    assert hub.find().split() == [NEW, *sorted(wanted)]


@pytest.mark.parametrize("file", PLAIN)
def test_a_missing_file_is_named(hub, file):
    hub.files = PLAIN | {file: None}
    assert f"has no {file}" in (said := hub.find())
    assert "network" not in said


@pytest.mark.parametrize(
    ("code", "cause"), [("GatedRepo", "is gated"), ("RepoNotFound", "private")]
)
def test_a_closed_repository_asks_for_a_login(hub, code, cause):
    hub.refusal = 401, code
    assert cause in (said := hub.find())
    assert "hf auth login" in said
