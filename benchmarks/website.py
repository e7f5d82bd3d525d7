"""Put the stored report and asv's dashboard into one folder to publish: `make site`."""

import shutil
import sys
from pathlib import Path

from benchmarks import dashboard

_FOR_THE_WORKFLOW = ("logs", "parts", "experiments")
_LINK = '<a href="{}dashboard/index.html">Speed over time</a>'


def copy_report(report: Path, folder: Path) -> None:
    """With a link to the dashboard on every page."""
    shutil.copytree(report, folder, ignore=shutil.ignore_patterns(*_FOR_THE_WORKFLOW, ".*"))
    for page in [*folder.glob("*.html"), *folder.glob("manual/*.html")]:
        link = _LINK.format("" if page.parent == folder else "../")
        page.write_text(page.read_text("utf-8").replace("<!-- dashboard -->", link), "utf-8")


if __name__ == "__main__":
    report, folder = map(Path, sys.argv[1:])
    copy_report(report, folder)
    dashboard.build(folder.absolute() / "dashboard", "../index.html")
    print(f"The site is in {folder}. Open {folder / 'index.html'}")
