"""The subcommands of `rcnb`. Each has `add_parser` and `run`, and loads heavy things late."""
