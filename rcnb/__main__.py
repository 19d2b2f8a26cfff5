"""`python -m rcnb` is the `rcnb` command."""

from rcnb.apps.commands.cli import main

raise SystemExit(main())
