"""A page as headless Chromium shows it."""

import os
import shutil
import subprocess

import pytest

needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")


def rendered(page, profile, *more):
    flags = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", f"--user-data-dir={profile}"]
    # Its sandbox cannot start as root, nor on GitHub's runners, which forbid user namespaces.
    flags += ["--no-sandbox"] * (os.geteuid() == 0 or os.environ.get("GITHUB_ACTIONS") == "true")
    command = ["chromium", *flags, *more, "--dump-dom", page]
    return subprocess.check_output(command, text=True, timeout=90)
