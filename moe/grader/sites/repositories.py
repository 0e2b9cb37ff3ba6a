"""A folder of cloned repositories, one for each student."""

from __future__ import annotations

from moe.grader.archives import Entry
from moe.grader.contents import is_metadata


def of_classroom(folder: Entry) -> list[Entry]:
    """GitHub Classroom clones each `hw3-<login>` into `hw3-submissions`. Other folders give []."""
    if not (folder.is_folder and folder.name.endswith("-submissions")):
        return []
    inside, prefix = folder.listing(), folder.name.removesuffix("submissions")
    has_clones = any(child.is_folder and child.name.startswith(prefix) for child in inside)
    return inside if has_clones else []


def holds_class(folder: Entry) -> bool:
    """Whether a folder that stands alone is a class's, and not one student's."""
    inside = [child for child in folder.listing() if not is_metadata(child)]
    if folder.name.lower().endswith("submissions"):
        return len(inside) > 1 or any(child.is_folder for child in inside)
    return not folder.is_repository and sum(child.is_repository for child in inside) > 1
