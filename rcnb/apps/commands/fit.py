"""`rcnb fit`: the statistics of a site's concrete or steel, from its test results."""

import argparse
import json
import math
import sys
from typing import TYPE_CHECKING

import rcnb
from rcnb.apps.commands import Subparsers, file_options
from rcnb.apps.commands.file_options import PLOT_SUFFIXES, user_path
from rcnb.atomic import all_or_none
from rcnb.user_text import warn

if TYPE_CHECKING:
    from rcnb.apps.assessment.strength_tests import StrengthFit

_TESTS = {"chi_square": "chi-square", "ks": "Kolmogorov-Smirnov", "ad": "Anderson-Darling"}
_LEVEL = 0.05


def add_parser(subparsers: Subparsers) -> None:
    summary = "find the bias and cov of concrete or steel from test results"
    parser = subparsers.add_parser("fit", help=summary, description=summary)
    add = parser.add_argument
    add("--column", required=True, metavar="NAME", help="the heading of the results")
    add("--nominal", required=True, type=float, metavar="MPA", help="specified cylinder fc, or fy")
    rows = 'keep rows such as "Grade=45" or "tested - cast=28"; also != < <= > >=; repeatable'
    add("--where", action="append", default=[], metavar="CONDITION", help=rows)
    add("--drop-repeats", action="store_true", help="count a result that was copied only once")
    add("--cube-factor", type=float, default=1.0, metavar="X", help="cylinder over cube strength")
    add("--in-place-factor", type=float, default=1.0, metavar="X", help="in place over specimen")
    add("--in-place-cov", type=float, default=0.0, metavar="V", help="further scatter in place")
    add("--predictive", action="store_true", help="allow for how few the results are, as for cores")
    add("--unit", help="of the results, if the file states none (default: MPa)")
    add("--confidence", type=float, default=0.95, metavar="P", help="of intervals (default: 0.95)")
    add("--json", action="store_true", help="print the result as JSON")
    add("--plot", type=user_path, metavar="FILE", help="probability plot: .png, .pdf or .svg")
    add("--save", type=user_path, metavar="FILE", help="a .toml statistics file to make or add to")
    add("--base", metavar="NAME", help='the set for the rest: us (default), "us with tehran sizes"')
    family = "the one to save (default: normal for concrete, lognormal for steel)"
    add("--distribution", choices=["normal", "lognormal"], type=str.lower, help=family)
    file_options.add_file_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from rcnb.apps.files.writing import check_destination

    if (args.base or args.distribution) and not args.save:
        raise ValueError("--base and --distribution describe a statistics file; add --save FILE")
    if args.plot:
        check_destination("--plot", args.plot, PLOT_SUFFIXES, args.file)
    factors = ("cube_factor", "in_place_factor", "in_place_cov")
    names = ("where", "drop_repeats", "confidence", "unit", "predictive", *factors)
    options = {name: getattr(args, name) for name in names} | file_options.file_options(args)
    fit = rcnb.fit_strength(args.file, args.column, args.nominal, **options)
    with all_or_none():
        if args.save:
            _save(fit, args)
        if args.plot:
            _plot(fit, args)
    print(_as_json(fit) if args.json else _as_text(fit))
    for path in filter(None, (args.save, args.plot)):
        print(f"Saved {path}", file=sys.stderr)
    if not (args.plot or args.json):
        print("Add --plot FILE.png for the probability plot.")
    return 0


def _save(fit: "StrengthFit", args: argparse.Namespace) -> None:
    rcnb.save_statistics(fit, args.save, base=args.base, distribution=args.distribution)
    if fit.material == "concrete" and fit.in_place_factor == 1:
        warn(
            "the results were saved as in-place strengths, as corrected cores are. Cast specimens "
            "are stronger and more even than the structure, so without --in-place-factor and "
            "--in-place-cov they make β too high"
        )


def _plot(fit: "StrengthFit", args: argparse.Namespace) -> None:
    from rcnb.report.probability_plot import probability_plot

    file_options.save_plot(
        lambda: probability_plot(fit.values, "strength (MPa)", nominal=fit.nominal),
        f"{fit.column}: bias {fit.bias:.3f}, cov {fit.cov:.3f}\n{_factors(fit)}",
        args.plot,
    )


def _factors(fit: "StrengthFit") -> str:
    cube = f"{fit.cube_factor:g} from cube to cylinder, " if fit.material == "concrete" else ""
    further = f"; further cov {fit.in_place_cov:g}" if fit.in_place_cov else ""
    return f"Factors: {cube}{fit.in_place_factor:g} from specimen to in-place strength{further}"


def _as_json(fit: "StrengthFit") -> str:
    fields = {name: value for name, value in vars(fit).items() if name != "values"}
    fields |= {"median": fit.median, "log_std": fit.log_std}
    fields["tests"] = fit.tests.drop(columns="n").set_index("family").to_dict("index")
    fields["cov_interval"] = [end if math.isfinite(end) else None for end in fit.cov_interval]
    return json.dumps(fields, indent=2, allow_nan=False)


def _as_text(fit: "StrengthFit") -> str:
    from rcnb.apps.assessment.strength_tests import predictive_summary

    lines = [
        f"{fit.n} results for {fit.material} of nominal strength {fit.nominal:g} MPa",
        _factors(fit),
        "",
        f"{'':12}estimate  {100 * fit.confidence:g} % confidence interval",
    ]
    for name, label, places in [("mean", "mean (MPa)", 2), ("cov", "cov", 3), ("bias", "bias", 3)]:
        value, (low, high) = getattr(fit, name), getattr(fit, f"{name}_interval")
        lines.append(f"{label:12}{value:8.{places}f}  {low:.{places}f} to {high:.{places}f}")
    tests = fit.tests.set_index("family")
    lines += ["", f"{'p-value':20}" + "".join(f"{family:>11}" for family in tests.index)]
    lines += [
        f"{label:20}" + "".join(f"{p:11.4f}" for p in tests[f"{name}_p"])
        for name, label in _TESTS.items()
        if name in tests
    ]
    rejected = list(tests.index[tests.ad_p < _LEVEL])
    verdict = " and ".join(f"the {family}" for family in rejected) or "neither"
    lines.append(f"At the {100 * _LEVEL:g} % level, Anderson-Darling rejects {verdict}.")
    return "\n".join(lines + predictive_summary(fit))
