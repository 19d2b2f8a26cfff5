"""The load cases of an export: what kind each is, and the sums of them that a user names."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from itertools import islice, product
from typing import NamedTuple

from rcnb.apps.files import limits
from rcnb.apps.files.cells import key, tidy
from rcnb.apps.files.schedule_loads import alternative
from rcnb.user_text import quoted

_SUFFIX = re.compile(r"(.+) (max|min|\d+)", re.IGNORECASE)
_MODAL_NAME = re.compile(r"\b(modal|modes?|modos?|eigen|ritz|buckling)\b", re.IGNORECASE)
# Such as 1.4D, D+L, COMB2, UDCon7 or U1.
_COMBINATION_NAME = re.compile(
    r"(^|[-+(])\d[.,]\d+[ *]*[^\W\d]|\w *\+ *\w"
    r"|^([ck]omb|u?dcon|ultimate|factored|lrfd)|^c?u[-_ ]?\d|^c\d|^([us]ls|el[us])(?![a-z])",
    re.IGNORECASE,
)
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
# One term of a sum, such as `- 0.5*(A)` or `, A/1.4`. A name is tried before a sign or a factor.
_TERM = (
    r"\s*(?P<join>[-+]|,[\s,]*)\s*(?P<sign>[-+]??)\s*(?:(?P<factor>{number})\s*[*×]\s*)??"
    r"(?P<open>\()??(?P<name>{names})(?(open)\))"
    r"(?:\s*\*\s*(?P<times>{number}))?(?:\s*/\s*(?P<over>{number}))?(?=\s*(?:[-+,]|$))"
)
_KINDS = {
    "static": "static cases",
    "untyped": "cases and combinations, which this file does not tell apart",
    "nonlinear": "nonlinear static cases",
    "spectrum": "response spectra, for --quake only",
    "combination": "combinations",
    "named": "combinations, to judge by their names",
    "envelope": "envelopes, which are not loads",
    "mode": "modes, which are not loads",
    "other": "histories and other results, which are not loads",
}
_NO_LOAD = {
    "envelope": "an envelope, whose Max and Min do not act together",
    "mode": "a mode, whose size is arbitrary",
    "other": "neither a static case nor a response spectrum",
}
_AS_UNFACTORED = 'it is taken as unfactored, so undo any factors in it, as in "0.7143*U1"'
_DOUBTS = {
    "combination": f"a combination; {_AS_UNFACTORED}",
    "named": f"a combination, to judge by its name; {_AS_UNFACTORED}",
    "nonlinear": "nonlinear; it is scaled and added as if it were linear and began unloaded",
}
_ONLY_COMBINATIONS = (
    "the file seems to hold only factored combinations, and rcnb applies the code's factors "
    "itself, so they would count twice. Export the load cases, or undo the factors: if U1 is "
    '1.4D and U2 is 1.2D+1.6L, give --dead "0.7143*U1" --live "0.625*U2,-0.5357*U1"'
)
_MOST_FACTOR = 10_000


class Label(NamedTuple):
    """What a row says of its case. The older programs have only the name."""

    name: str
    case_type: str
    step_type: str
    step: str


_Ratio = Callable[[Label, Label], int]  # of a Min's forces to its Max's


class Case(NamedTuple):
    """One set of forces. `whole` names the case of which it is a step, or else itself."""

    name: str
    whole: str
    kind: str
    label: Label


class Term(NamedTuple):
    """A case with its factor. A load is a list of these, added up."""

    factor: float
    case: Case


def stem(name: str) -> str:
    """A name without the ` Max`, ` Min` or step number that ends it."""
    match = _SUFFIX.fullmatch(name)
    return match[1] if match else name


def typed_names(option: str, given: object) -> list[str]:
    """One name, several, or none, as a list. Commas are left for `choose`: a name may hold one."""
    names = [] if given is None else [given]
    if isinstance(given, Iterable) and not isinstance(given, str):
        names = list(given)
    if not all(isinstance(name, str | int) for name in names):
        raise ValueError(f"{option} must be the names of load cases, not {given!r}")
    return [name for name in map(tidy, map(str, names)) if name]


def split_names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def classify(labels: Iterable[Label], min_over_max: _Ratio = lambda *_: 0) -> list[Case]:
    """The cases, in the file's order.

    `min_over_max` is −1 where a Min mirrors its Max, as in a response spectrum, and 1 where the
    two are equal, so that they are one static load. Any other pair is an envelope.
    """
    groups: dict[str, list[Label]] = {}
    for label in labels:
        has_steps_apart = label.case_type or label.step_type or label.step
        groups.setdefault(label.name if has_steps_apart else stem(label.name), []).append(label)
    return [case for whole, group in groups.items() for case in _cases(whole, group, min_over_max)]


def _cases(whole: str, group: list[Label], min_over_max: _Ratio) -> Iterator[Case]:
    steps = {one: key(one.step_type or one.name.removeprefix(whole))[:3] for one in group}
    if sorted(steps.values()) == ["max", "min"] and "hist" not in key(group[0].case_type):
        most, least = sorted(group, key=steps.__getitem__)
        if (ratio := min_over_max(most, least)) == -1:
            yield Case(most.name, whole, "spectrum", most)
            return
        steps = {most: ""} if ratio == 1 else steps
    stepped = len({label.step for label in steps}) > 1
    for label, step in steps.items():
        kind = _kind(key(label.case_type), step, set(steps.values()), stepped)
        if kind == "untyped" and step.isdigit() and _MODAL_NAME.search(whole):
            kind = "mode"
        name = f"{whole} {label.step}" if stepped and label.step else label.name if step else whole
        is_named = kind == "untyped" and _COMBINATION_NAME.search(name)
        yield Case(name, whole, "named" if is_named else kind, label)


def _kind(case_type: str, step: str, steps: set[str], stepped: bool) -> str:
    if "hist" in case_type or step == "tim":
        return "other"
    if "spec" in case_type:
        return "envelope" if step == "min" else "spectrum"
    if step == "mod" or re.search("mod|buck", case_type):
        return "mode"
    if step in ("max", "min"):
        return "envelope" if case_type or "min" in steps else "spectrum"
    if case_type.startswith("non"):
        return "nonlinear" if "stat" in case_type and not stepped else "other"
    if "stat" in case_type:
        return "static"
    return "combination" if "comb" in case_type else "other" if case_type else "untyped"


def only_combinations(cases: Sequence[Case]) -> str:
    """What to tell the user of a file that has combinations and no plain case; or else nothing."""
    kinds = {case.kind for case in cases} - {"spectrum", "mode", "other"}
    return _ONLY_COMBINATIONS if kinds and kinds <= {"combination", "named", "envelope"} else ""


def listing(cases: Sequence[Case]) -> str:
    """The names by kind, a line for each kind."""
    lines = []
    for kind, title in _KINDS.items():
        if found := [case for case in cases if case.kind == kind]:
            most = len(found) if kind in ("static", "untyped", "spectrum") else 10
            lines.append(f"  {title}: {some(_shown(found), most)}")
    return "\n".join(lines)


def some(names: Iterable[str], most: int = 40) -> str:
    """The first names, and how many more there are."""
    names = list(dict.fromkeys(names))
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" * (len(names) > most))


def note_names(notes: list[str], remark: str, names: Iterable[str], most: int = 20) -> None:
    """Add a remark with the names that it is about, if there are any."""
    if listed := some(names, most):
        notes.append(f"{remark}: {listed}")


def _shown(cases: Iterable[Case]) -> list[str]:
    loads = ("static", "untyped", "nonlinear", "named")
    return [case.name if case.kind in loads else case.whole for case in cases]


def written(terms: Iterable[Term]) -> str:
    """A sum as a user would type it."""
    parts = [f"{factor:+.10g}*".replace("+1*", "+") + case.name for factor, case in terms]
    return "".join(parts).removeprefix("+")


def choose(
    cases: Sequence[Case], named: Mapping[str, list[str]], notes: list[str]
) -> dict[str, list[Term]]:
    """The terms that add up to each load of the schedule: `dead`, `live`, `wind`, `wind2`, ..."""
    loads: dict[str, list[Term]] = {}
    taken: dict[tuple[Term, ...], str] = {}
    for option, texts in named.items():
        sums = [one for text in texts for one in _sums(cases, option, text, notes)]
        if option in ("dead", "live"):
            loads[option] = [term for one in sums for term in one]
            sums = [(term,) for term in loads[option]]
        elif len(sums) > limits.MOST_ALTERNATIVES:
            raise ValueError(f"too many {option} cases: the limit is {limits.MOST_ALTERNATIVES}")
        else:
            unsigned = [one for one in sums if any(term.case.kind == "spectrum" for term in one)]
            signed = [one for one in sums if one not in unsigned]
            for family, group in [(option, signed), ("spectrum", unsigned)]:
                loads |= {alternative(family, at): list(one) for at, one in enumerate(group, 1)}
        for one in sums:
            if one in taken:
                twice = f"is named twice, under {taken[one]} and {option}"
                raise ValueError(f"{quoted(written(one))} {twice}")
            taken[one] = option
    for load, terms in loads.items():
        _refuse_cancelling(load, terms)
    gravity = loads["dead"] + loads["live"]
    if any(abs(factor) == 1 for factor, _ in gravity) and only_combinations(cases):
        notes.insert(0, _ONLY_COMBINATIONS)
    used = {term.case for one in taken for term in one}
    for kinds, title in [
        (("static", "nonlinear"), "static cases"),
        (("untyped", "named"), "cases or combinations"),
        (("spectrum",), "response spectra"),
    ]:
        unused = [case for case in cases if case.kind in kinds and case not in used]
        note_names(notes, f"{title} that were not used", _shown(unused), 100)
    return loads


def _refuse_cancelling(load: str, terms: list[Term]) -> None:
    """A repeated flag adds to its load, so --dead G --dead="-1*G" would leave none."""
    for _, case in terms:
        if abs(sum(factor for factor, other in terms if other == case)) < 1e-9:
            raise ValueError(
                f"under {load}, {quoted(written(terms))} cancels a case; name each once"
            )


def _sums(
    cases: Sequence[Case], option: str, text: str, notes: list[str]
) -> Iterator[tuple[Term, ...]]:
    """The sums between the commas of `text`. A case in steps makes a sum for each step."""
    known = {name for case in cases for name in (case.name, case.whole)}
    names = "|".join(map(re.escape, sorted(known, key=len, reverse=True)))  # the longest wins
    pattern = re.compile(_TERM.format(number=_NUMBER, names=names))
    sums: list[list[list[Term]]] = []
    rest = f",{text}"
    while rest.strip(" ,"):
        if not (term := pattern.match(rest)):
            raise ValueError(_unknown(cases, option, split_names(rest)[0].lstrip("+- ")))
        name, rest = term["name"], rest[term.end() :]
        factor, times, over = (float(term[part] or 1) for part in ("factor", "times", "over"))
        if not (over and 0 < (factor := factor * times / over) < _MOST_FACTOR):
            raise ValueError(f"the factor on {quoted(name)} is 0, or above {_MOST_FACTOR:,}")
        factor *= (-1) ** (term["join"] + term["sign"]).count("-")
        if factor != 1 and not term["open"] and set(re.split(" *[-+] *", name)) <= known - {name}:
            notes.append(f"in {quoted(text)}, the factor acts on the whole case {quoted(name)}")
        if term["join"].startswith(","):
            sums.append([])
        sums[-1].append([Term(factor, one) for one in _find(cases, option, name, factor, notes)])
    for terms in sums:
        yield from islice(product(*terms), limits.MOST_ALTERNATIVES + 1)


def _unknown(cases: Sequence[Case], option: str, name: str) -> str:
    names = {one.casefold(): one for case in cases for one in (case.whole, case.name)}
    bare = re.sub(rf"^{_NUMBER}\s*\*\s*", "", name)
    nearest = get_close_matches(bare.casefold(), names, n=1, cutoff=0.55)
    guess = f" Did you mean {quoted(names[nearest[0]])}?" if nearest else ""
    return (
        f"no load case {quoted(name)}, named under {option}.{guess} It has\n{listing(cases)}\n"
        'Factors and sums are written like "0.2*A+0.06*B".'
    )


def _find(
    cases: Sequence[Case], option: str, name: str, factor: float, notes: list[str]
) -> list[Case]:
    """The case of this name, or its steps, if it can serve as such a load."""
    found = [case for case in cases if case.name == name]
    found = found or [case for case in cases if case.whole == name]
    found = [case for case in found if case.kind == "spectrum"] or found
    kind, start = found[0].kind, f"{quoted(name)}, named under {option}, is"
    if kind in _NO_LOAD:
        raise ValueError(f"{start} {_NO_LOAD[kind]}; name the load cases themselves")
    if kind == "spectrum" and option != "quake":
        raise ValueError(
            f"{start} a response spectrum or a maximum, which has no signs; only quake takes one"
        )
    if found[0].name != name and kind != "spectrum":
        steps = some(quoted(case.name) for case in found)
        if option in ("dead", "live"):
            raise ValueError(f"{start} in steps: {steps}; name those that you mean")
        notes.append(f"{start} in steps, each taken as an alternative: {steps}")
    if kind == "nonlinear" or (kind in _DOUBTS and abs(factor) == 1):  # else the user knows
        notes.append(f"{start} {_DOUBTS[kind]}")
    return found
