"""Serves a small home with the program named by $BIOQUAD, and opens it in the Chromium on PATH."""

import contextlib
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

PROJECT = Path(__file__).parents[2]
PROGRAM = os.environ.get("BIOQUAD", str(PROJECT / "target/debug/bioquad"))
CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
MARKUP = "<img src=x onerror=alert(1)></textarea></title><script>alert(2)</script>"
MEMBERS = 1230

LAB = f"""
@prefix : <http://example.org/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:odd a :Oddity ; rdfs:label "zebra {MARKUP}" ; :formula "=1+1", -5 ;
     :see <javascript:alert(3)>, <data:text/html,x>, "javascript://%0Aalert(4)", <https://example.org/elsewhere> ;
     :part [ rdfs:label "unnamed part" ] .
:Oddity rdfs:label "{MARKUP}" .
""" + "".join(f":m{n:04} :number {n} ; :in <http://bio2rdf.org/taxonomy:9606> .\n" for n in range(MEMBERS))

expect.set_options(timeout=30_000)


def bioquad(home, *arguments, status=0):
    ran = subprocess.run([PROGRAM, "--home", home, *arguments], capture_output=True, text=True, check=False)
    assert ran.returncode == status, ran.stderr


@contextlib.contextmanager
def serving(home, **variables):
    command = [PROGRAM, "--home", home, "serve", "--bind", "127.0.0.1:0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=os.environ | variables) as server:
        try:
            yield next(found[1] for line in server.stderr if (found := re.search(r"listening on (http://\S+)", line)))
        finally:
            server.kill()


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    home, inputs = tmp_path_factory.mktemp("home"), tmp_path_factory.mktemp("inputs")
    genes = (PROJECT / "samples/hgnc/hgnc_complete_set.txt").read_text().splitlines(keepends=True)
    (inputs / "hgnc_complete_set.txt").write_text("".join(genes[:-1]))
    bioquad(home, "run", "hgnc", "--input", inputs)
    for source in ["go", "goa", "hgnc", "ncbigene", "taxonomy"]:
        bioquad(home, "run", source, "--input", PROJECT / "samples" / source)
    (inputs / "lab.ttl").write_text(LAB)
    bioquad(home, "import", inputs / "lab.ttl", "--name", "lab", "--title", MARKUP, "--license", "javascript:alert(5)")
    (inputs / "go.obo").write_text("<html>Not found</html>")
    bioquad(home, "run", "go", "--input", inputs, status=1)
    return home


@pytest.fixture(scope="session")
def address(home):
    with serving(home) as address:
        yield address


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium") or shutil.which("google-chrome") or shutil.which("chromium-browser")
    assert chromium, "these tests need chromium on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)


@pytest.fixture
def page(browser, address):
    """Fails the test if a script throws, a dialog opens, the policy is broken, or another host is asked."""
    with browser.new_context(base_url=address) as context:
        page, faults = context.new_page(), []
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda asked: asked.url.startswith("http://127.0.0.1:") or faults.append(asked.url))
        yield page
        assert not faults
