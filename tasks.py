"""The project's commands; `python tasks.py --help` lists them.

Any Python can run this file, so that one which is too old gets a plain answer.
"""

import sys

if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Python 3.11 or later is needed, and this is " + sys.version.split()[0] + ".")
    from tools.commands import main

    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
