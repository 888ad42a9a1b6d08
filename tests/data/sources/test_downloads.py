"""Downloads, against a server on loopback."""

import gzip
import shutil
import ssl
import subprocess
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from core.data.load import load
from core.data.reading import limits
from core.data.sources import cache
from core.data.sources.downloads import download, remote_for
from core.errors import Cancelled, UserError

TABLE = b"date,new cases\n2020-03-13,5\n2020-03-14,7\n"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.asked.append(self.path)
        if server.silent:
            server.released.wait(20)
            return
        self.send_response(302 if self.path == "/moved" else server.status)
        self.send_header("Location", "/counts.csv")
        if server.length != "none":
            self.send_header("Content-Length", server.length or len(server.body))
        self.end_headers()
        self.wfile.write(server.body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    made = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    vars(made).update(body=TABLE, status=200, length=None, silent=False, asked=[], released=threading.Event())
    made.url = f"http://127.0.0.1:{made.server_port}/counts.csv"
    threading.Thread(target=made.serve_forever, args=(0.01,), daemon=True).start()
    yield made
    made.released.set()
    made.shutdown()
    made.server_close()


def test_a_new_copy_replaces_the_old_and_shows_its_date(server, home):
    remote = remote_for(server.url.replace("counts.csv", "moved"))
    assert cache.saved(remote.urls) is None and not server.asked
    download(remote)
    server.body += b"2020-03-15,1\n"
    data = load(download(remote).paths)
    assert data.series[0].counts[-1] == 13 and "127.0.0.1, downloaded on" in data.sources[0].credit
    assert len(list(home.rglob("*.csv"))) == 1


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"status": 404}, "no file at that address"),
        ({"status": 503}, "error 503"),
        ({"length": 5000}, "cut off"),
        ({"body": b"\n<!DOCTYPE html><title>Sign in</title>"}, "login page"),
        ({"body": b"Please sign in\nto continue\nor call\nthe desk\n"}, "not a table of counts"),
        ({"body": b""}, "empty"),
        ({"silent": True}, "did not answer for 0.3 seconds"),
        ({"length": 10**9}, "limit is"),
        ({"length": "none", "body": TABLE * 30_000}, "limit is"),
    ],
)
def test_a_failure_leaves_the_earlier_copy_whole(server, home, monkeypatch, fault, cause):
    monkeypatch.setattr(limits, "TABLE_BYTES", 1_000_000)
    remote = remote_for(server.url)
    earlier = download(remote)
    vars(server).update(fault)
    with pytest.raises(UserError, match=cause):
        download(remote, timeout=0.3 if server.silent else 20)
    assert cache.saved(remote.urls) == earlier and earlier.paths[0].read_bytes() == TABLE
    assert len(list(home.rglob("*.csv"))) == 1


def test_cancel_does_not_wait_for_a_silent_server(server, home):
    server.silent = True

    def progress(fraction, partial=None):
        if server.asked:
            raise Cancelled

    with pytest.raises(Cancelled):
        download(remote_for(server.url), progress)
    assert not list(home.rglob("*.csv"))


def test_the_system_proxy_is_used(server, monkeypatch):
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.setenv("NO_PROXY", "")
    monkeypatch.setenv("http_proxy", server.url.removesuffix("/counts.csv"))
    download(remote_for(server.url))
    assert server.asked == [server.url]  # only a proxy is asked for the whole address


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is needed to make a certificate")
def test_a_certificate_that_the_system_does_not_trust_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    make = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=127.0.0.1"]
    subprocess.run([*make, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as secure:
        secure.socket = context.wrap_socket(secure.socket, server_side=True)
        threading.Thread(target=secure.handle_request, daemon=True).start()
        with pytest.raises(UserError, match="does not trust the certificate"):
            download(remote_for(f"https://127.0.0.1:{secure.server_port}/counts.csv"))


def test_only_web_addresses_are_taken(tmp_path):
    with pytest.raises(UserError, match="not a web address"):
        remote_for((tmp_path / "counts.csv").as_uri())


def test_the_command_works_offline_from_the_saved_copy(server, cli, tmp_path):
    assert "Archive, ends on 9 March 2023" in cli("download").out and not server.asked
    assert "no saved copy" in cli("download", server.url, "--offline").err
    path = cli("download", server.url).out.strip()
    server.status = 500
    failed = cli("download", server.url)
    assert failed.status == 2 and "--offline" in failed.err
    assert cli("download", server.url, "--offline").out.strip() == path and len(server.asked) == 2
    cli("download", server.url, "--offline", "--output", tmp_path)
    assert (tmp_path / "counts.csv").read_bytes() == TABLE


@pytest.mark.parametrize(
    ("key", "edition", "region", "measure", "credit"),
    [
        ("cdc-flu", "target-hospital-admissions.csv", "US", "admissions", "FluSight"),
        ("erviss", "ILIARIRates.csv", "Spain", "ILI consultation rate", "ERVISS"),
        ("erviss-severity", "nonSentinelSeverity.csv", "Ireland", "RSV hospital admissions", "ERVISS"),
        ("rki", "IfSG_Influenzafaelle.tsv", "Bremen", "cases", "Robert Koch"),
        ("mpox", "owid-monkeypox-data.csv", "Spain", "cases", "Our World in Data"),
    ],
)
def test_a_stored_edition_of_a_source_arrives_as_data(server, shared, key, edition, region, measure, credit):
    server.body = (shared / "published" / edition).read_bytes()
    name = remote_for(key).urls[0].rpartition("/")[2]
    data = load(download(replace(remote_for(key), urls=(server.url.replace("counts.csv", name),))).paths)
    assert measure in data.measures(region) and credit in data.sources[0].credit


def test_a_compressed_download(server):
    server.body = gzip.compress(TABLE)
    assert load(download(remote_for(server.url + ".gz")).paths).series[0].counts[-1] == 12
