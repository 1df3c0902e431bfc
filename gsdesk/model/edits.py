"""Edits that return their inverse."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Any

from gsdesk.model.project import Project


@dataclass(frozen=True, eq=False)
class Edit:
    """New values for some of a project's parts. Parts are immutable, so nothing is copied."""

    parts: dict[str, Any]

    @classmethod
    def between(cls, before: Project, after: Project) -> Edit:
        values = {part.name: getattr(after, part.name) for part in fields(Project)}
        return cls({name: new for name, new in values.items() if new is not getattr(before, name)})

    def apply(self, project: Project) -> tuple[Project, Edit]:
        """The edited project, and the edit that takes it back."""
        inverse = Edit({name: getattr(project, name) for name in self.parts})
        return replace(project, **self.parts), inverse
