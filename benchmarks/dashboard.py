"""Build asv's pages so that they work offline: `python benchmarks/dashboard.py`.

asv loads its libraries from the web. This fetches them with npm, and points the page at the copies.
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = (
    *("jquery@3.3.1", "jquery.flot@0.8.3", "flot-orderbars@1.0.0"),
    *("stupid-table-plugin@1.1.3", "blueimp-md5@2.19.0", "bootstrap@3.1.1"),
)
# By the name that asv's page asks for.
FILES = {
    "jquery-3.3.1.min.js": "jquery/dist/jquery.min.js",
    **{
        f"jquery.flot{part}.min.js": f"jquery.flot/jquery.flot{part}.js"
        for part in ("", ".time", ".selection", ".categories")
    },
    "jquery.flot.orderBars.js": "flot-orderbars/js/jquery.flot.orderBars.js",
    "stupidtable.min.js": "stupid-table-plugin/stupidtable.min.js",
    "md5.min.js": "blueimp-md5/js/md5.min.js",
    "bootstrap.min.js": "bootstrap/dist/js/bootstrap.min.js",
    "bootstrap.min.css": "bootstrap/dist/css/bootstrap.min.css",
}


def localised(page: str) -> str:
    """With each library's address replaced, and without the checksums of the files at those."""

    def local(match: re.Match[str]) -> str:
        if match["name"] not in FILES:
            sys.exit(f"asv's page needs {match['name']}. Add it to FILES in {Path(__file__).name}.")
        return f'{match["tag"]}"libraries/{FILES[match["name"]]}"'

    address = r'(?P<tag><script src=|<link rel="stylesheet" href=)"https://[^"]*/(?P<name>[^"/]+)"'
    return re.sub(r' (integrity|crossorigin)="[^"]*"', "", re.sub(address, local, page))


def build(folder: Path, site: str = "") -> None:
    """With the address of the `site`, it links back to that."""
    if not shutil.which("npm"):
        sys.exit("The dashboard's scripts come from npm. Install Node.js with npm.")
    download = ROOT / ".asv" / "npm"
    download.mkdir(parents=True, exist_ok=True)
    flags = ("--no-save", "--no-audit", "--no-fund", "--ignore-scripts", "--prefer-offline")
    for command in (
        ["npm", "install", "--silent", "--prefix", str(download), *flags, *PACKAGES],
        [sys.executable, "-m", "asv", "publish", "--html-dir", str(folder)],
    ):
        if subprocess.run(command, cwd=ROOT, check=False).returncode:
            sys.exit(f"The dashboard is not built, since this failed: {' '.join(command)}")
    modules, libraries = download / "node_modules", folder / "libraries"
    for name in FILES.values():
        (libraries / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(modules / name, libraries / name)
    shutil.copytree(modules / "bootstrap/dist/fonts", libraries / "bootstrap/dist/fonts")
    page = folder / "index.html"
    last = '<li id="nav-li-graphdisplay"'
    back = f'<li><a href="{site}">Back to the report</a></li>' if site else ""
    page.write_text(localised(page.read_text()).replace(last, back + last))


if __name__ == "__main__":
    build(ROOT / ".asv" / "html")
