"""The `stage` command, and `python -m stage`."""

import sys


def main() -> None:
    try:
        from stage.cli import app

        app.main()
    except KeyboardInterrupt:  # before the command line is there to hear it
        print("stage: interrupted before it had finished", file=sys.stderr)
        sys.exit(130)


if __name__ == "__main__":
    main()
