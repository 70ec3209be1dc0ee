import sys

if not sys.flags.safe_path:
    del sys.path[0]  # the working folder, where a user's own numpy.py would be imported

from labs.cli import main

main()
