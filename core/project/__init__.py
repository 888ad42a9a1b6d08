"""The one value that holds the user's work, and its file."""

from core.project.project import Curve, Project, View, on_the_whole, start_project

__all__ = ["Curve", "Project", "View", "on_the_whole", "start_project"]
