"""Remembering which files a project was made from, so that no export replaces one."""

import hashlib
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from gsdesk.model.project import Project


def file_digest(path: str | os.PathLike[str]) -> str:
    """How `Project.input_files` knows a file, whatever its name."""
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:32]


def with_inputs(project: Project, digests: Iterable[str]) -> Project:
    known = tuple(dict.fromkeys([*project.input_files, *digests]))
    return project if known == project.input_files else replace(project, input_files=known)
