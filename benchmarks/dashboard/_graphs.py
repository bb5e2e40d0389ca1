"""Adjusts the pages that asv has published."""

import re
import shutil
import subprocess
from pathlib import Path

_PACKAGES = [
    *("jquery@3.3.1", "flot@0.8.3", "flot-orderbars@1.0.0", "stupid-table-plugin@1.1.3"),
    *("blueimp-md5@2.19.0", "bootstrap@3.1.1"),
]
# By the last part of the address that asv 0.6 asks for.
_FILES = {
    "jquery-3.3.1.min.js": "jquery/dist/jquery.min.js",
    "jquery.flot.min.js": "flot/jquery.flot.js",
    "jquery.flot.time.min.js": "flot/jquery.flot.time.js",
    "jquery.flot.selection.min.js": "flot/jquery.flot.selection.js",
    "jquery.flot.categories.min.js": "flot/jquery.flot.categories.js",
    "jquery.flot.orderBars.js": "flot-orderbars/js/jquery.flot.orderBars.js",
    "stupidtable.min.js": "stupid-table-plugin/stupidtable.min.js",
    "md5.min.js": "blueimp-md5/js/md5.min.js",
    "bootstrap.min.js": "bootstrap/dist/js/bootstrap.min.js",
    "bootstrap.min.css": "bootstrap/dist/css/bootstrap.min.css",
}
_REMOTE = re.compile(r'(src|href)="https://[^"]*/([^"/]+)" integrity="[^"]*"')


def make_readable(graphs: Path) -> None:
    page, script = graphs / "index.html", Path(__file__).with_name("graphs.js")
    shutil.copy(script, graphs)
    html = page.read_text(encoding="utf-8")
    html = html.replace("</head>", f'<script src="{script.name}"></script></head>')
    page.write_text(html, encoding="utf-8")


def serve_locally(graphs: Path, cache: Path) -> bool:
    """Replaces the scripts from CDNs with copies from npm, and tells whether that has worked."""
    page, modules = graphs / "index.html", cache / "node_modules"
    html = page.read_text(encoding="utf-8")
    names = {name for _, name in _REMOTE.findall(html)}
    if not names <= set(_FILES):
        return False
    if not _has_all(modules):
        _fetch(cache)
    if not _has_all(modules):
        return False
    for name in names:
        shutil.copy(modules / _FILES[name], graphs / name)
    page.write_text(_REMOTE.sub(r'\1="\2"', html), encoding="utf-8")
    return True


def _has_all(modules: Path) -> bool:
    return all((modules / file).exists() for file in _FILES.values())


def _fetch(cache: Path) -> None:
    if npm := shutil.which("npm"):
        options = ["--ignore-scripts", "--legacy-peer-deps", "--no-audit", "--no-fund", "--silent"]
        limits = ["--fetch-retries=0", "--fetch-timeout=20000"]
        subprocess.call([npm, "install", "--prefix", str(cache), *options, *limits, *_PACKAGES])
