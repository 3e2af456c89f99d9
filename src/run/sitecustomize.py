# SPDX-License-Identifier: MIT
"""Installs epdd's import hook. Python runs this at start-up when its folder is on PYTHONPATH."""

import importlib.machinery
import importlib.util
import os
import sys

import epdd_run


def run_hidden_sitecustomize() -> None:
    """Python loads only the first module of this name, and Debian or the app may have one too."""
    elsewhere = [folder for folder in sys.path if not os.path.isdir(f"{folder}/epdd_run")]
    spec = importlib.machinery.PathFinder.find_spec(__name__, elsewhere)
    if spec and spec.loader:
        spec.loader.exec_module(importlib.util.module_from_spec(spec))


epdd_run.install()
run_hidden_sitecustomize()
