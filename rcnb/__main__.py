"""`python -m rcnb` is the `rcnb` command."""

from rcnb.apps.commands.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
