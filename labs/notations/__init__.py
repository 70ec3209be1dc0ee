"""Every way that people write a sequence: one reader, and a writer for each form. See docs/notations.md."""

from labs.notations.forms import FORMS, MAX_LENGTH, Form, write
from labs.notations.reader import read
from labs.notations.reading import Hints

__all__ = ["FORMS", "MAX_LENGTH", "Form", "Hints", "read", "write"]
