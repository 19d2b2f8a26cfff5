"""The options that `rcnb run` and `rcnb figure` share: parameters, and the form for print."""

import argparse
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

from rcnb.apps.commands.file_options import user_path
from rcnb.paper import Paper
from rcnb.parameters import Unquoted, Values
from rcnb.user_text import for_shell, warn

# argparse takes -1e-4 and -0.5,0.5 for options, but not if they have a space in front.
_NEGATIVE = r"-\.?\d"


def shield_negatives(words: Iterable[str]) -> Iterator[str]:
    """The command line, with a space before each negative value of -p or --sweep."""
    takes_values = False
    for word in words:
        if re.match(_NEGATIVE, word):
            word = f" {word}" if takes_values else word
        elif word.startswith("-"):
            takes_values = word.startswith(("-p", "--par", "--sw"))
        yield word


def unshielded(word: str) -> str:
    return re.sub(f"^ (?={_NEGATIVE})", "", word)


def add_p_option(parser: argparse.ArgumentParser, help: str) -> None:
    add = partial(parser.add_argument, action="append", default=[], type=unshielded)
    add("-p", "--parameter", nargs=2, metavar=("KEY", "VALUE"), help=help)


def add_parameter_options(parser: argparse.ArgumentParser) -> None:
    add_p_option(parser, "set a parameter in each chosen notebook that has it; see `rcnb list`")
    add = partial(parser.add_argument, action="append", default=[], type=user_path)
    add("-f", "--parameters-file", metavar="FILE", help="read parameters from YAML; -p wins")
    longest = "longest time that one cell may take (default: %(default)s)"
    parser.add_argument("--timeout", type=int, default=600, metavar="SECONDS", help=longest)


def add_paper_options(add: Callable[..., argparse.Action]) -> None:
    add("--width", type=float, metavar="MM", help=f"of a figure (default: {Paper.width:g})")
    add("--language", choices=["en", "fa"], help="of the labels; fa is Persian (default: en)")
    add("--style", type=user_path, metavar="FILE", help="a matplotlib style file")


def parameters(args: argparse.Namespace) -> Values:
    """The values of -f and -p. A later one wins."""
    given: Values = {}
    for path in args.parameters_file:
        given |= _read_yaml(path)
    _warn_of_repeats(key for key, _ in args.parameter)
    return given | dict(args.parameter)


def paper(args: argparse.Namespace) -> Paper:
    """The form for print that the options ask for, checked."""
    width = Paper.width if args.width is None else args.width
    style = args.style and str(args.style.resolve())
    return Paper(width, args.language or Paper.language, style)


def _read_yaml(path: Path) -> Values:
    """Each value as it was typed, since YAML itself reads 030 as 24, 1:2 as 62 and no as False."""
    import yaml

    class AsTyped(yaml.SafeLoader):
        def text(self, node: yaml.ScalarNode) -> str | None:
            if node.style:
                return node.value
            return None if node.value in ("", "~") else Unquoted(node.value)

    for kind in ("str", "int", "float", "bool", "null", "timestamp", "value"):
        AsTyped.add_constructor(f"tag:yaml.org,2002:{kind}", AsTyped.text)
    content = path.read_bytes()
    try:
        values, tree = yaml.load(content, AsTyped), yaml.compose(content, AsTyped)
    except yaml.YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", None)
        where = f", at line {mark.line + 1}" if mark else ""
        raise ValueError(f"{path} is not YAML{where}: {problem or 'save it as UTF-8'}") from None
    if values is None:
        return {}
    if not isinstance(values, dict):
        raise ValueError(f"{path} must hold lines such as `live_to_dead: 1.0`")
    if "notebooks" in values and path.name == "run.yaml":
        cure = f"rcnb run --repeat {for_shell(str(path.parent))}"
        raise ValueError(f"{path} is the record of a run; use `{cure}`")
    _warn_of_repeats(key.value for key, _ in tree.value)
    return {str(key): value for key, value in values.items()}


def _warn_of_repeats(keys: Iterable[str]) -> None:
    for key, count in Counter(keys).items():
        if count > 1:
            cure = f"To run each, use `rcnb run --sweep {key} VALUE VALUE`"
            warn(f"{key} is given {count} times, and only the last value counts. {cure}")
