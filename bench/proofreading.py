"""Times the proofreading page of 100 real typescripts, in headless Chromium and Firefox. DATA holds pages/."""

import json
import os
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from harness import GLYPHWALK, run, run_parts, table
from measure import TYPESCRIPTS, test_pages

PAGES = 100
CHROMIUM = ["--headless", "--disable-gpu", "--disable-background-networking", "--disable-component-update"]
CHROMIUM += ["--window-size=1400,800", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
FIREFOX = {"args": ["--headless", "--width=1400", "--height=800"], "prefs": {"network.dns.disabled": True}}
BROWSERS: dict[str, tuple[str, Any]] = {
    "Chromium": ("chromedriver", {"goog:chromeOptions": {"args": CHROMIUM}}),
    "Firefox": ("geckodriver", {"moz:firefoxOptions": FIREFOX}),
}
OPENING = """return [performance.getEntriesByName("shown")[0].startTime,
                     performance.getEntriesByType("navigation")[0].domContentLoadedEventStart]"""
# After a pause, from a key to the frame after the one that shows the scan.
PRESS = """
const frame = () => new Promise(requestAnimationFrame), key = arguments[0];
return new Promise(done => setTimeout(done, arguments[1])).then(async () => {
    const start = performance.now();
    document.activeElement.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
    await document.getElementById("picture").decode().then(frame).then(frame);
    return performance.now() - start;
})
"""


@contextmanager
def browser(driver: str, options: Any, page: Path) -> Iterator[Callable[..., Any]]:
    """Gives a function that runs a script in the page."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    address = "/session"

    def ask(path: str, body: Any, method: str = "POST") -> Any:
        connection = HTTPConnection("127.0.0.1", port)
        connection.request(method, address + path, json.dumps(body))
        reply = connection.getresponse()
        return json.load(reply)["value"] if reply.status == 200 else sys.exit(f"{driver}: {reply.read().decode()}")

    with ExitStack() as after:
        process = subprocess.Popen([driver, f"--port={port}"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        after.callback(process.terminate)
        time.sleep(1)
        address += "/" + ask("", {"capabilities": {"alwaysMatch": options}})["sessionId"]
        after.callback(ask, "", {}, "DELETE")
        # A browser is busy for a while after it starts.
        time.sleep(3)
        ask("/url", {"url": page.as_uri()})
        yield lambda script, *arguments: ask("/execute/sync", {"script": script, "args": arguments})


def proofreading(data: Path, scratch: Path) -> None:
    scans = [page for name in TYPESCRIPTS for page in test_pages(data)[name]]
    page = scratch / "proofread.html"
    run([GLYPHWALK, "read", *(scans * PAGES)[:PAGES], "-o", page], cores=2)
    rows = []
    for name, (driver, options) in BROWSERS.items():
        with browser(driver, options, page) as script:
            turns = [script(PRESS, "PageDown", 800) for _ in scans]
            keys = [script(PRESS, "Delete", 100) for _ in scans]
            figures = [*script(OPENING), statistics.median(turns), max(turns), statistics.median(keys)]
        rows.append([name, *(f"{figure:,.0f}" for figure in figures)])
    title = f"Milliseconds, for {page.stat().st_size / 1e6:.0f} MB"
    table([title, "First shown", "All loaded", "Turning a page", "The slowest turn", "A key"], rows)


if __name__ == "__main__":
    run_parts(__doc__, proofreading)
