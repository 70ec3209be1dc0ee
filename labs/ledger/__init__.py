"""What a results folder holds, and what that proves. Nothing here starts a search."""

import logging

# Silent unless the program that uses the package sets up logging. Every module that logs imports this one.
logging.getLogger("labs").addHandler(logging.NullHandler())
