"""The load cases of an export: what kind each is, and which of them may serve as which load."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, NamedTuple

from rcnb.apps.files import limits
from rcnb.apps.files.cells import key, tidy
from rcnb.apps.files.schedule_loads import alternative
from rcnb.user_text import quoted

_SUFFIX = re.compile(r"(.+) (max|min|\d+)", re.IGNORECASE)
_MODAL_NAME = re.compile(r"\b(modal|modes?|modos?|eigen|ritz|buckling)\b", re.IGNORECASE)
_KINDS = {
    "static": "static cases",
    "untyped": "cases and combinations, which this file does not tell apart",
    "nonlinear": "nonlinear static cases",
    "spectrum": "response spectra, for --quake only",
    "combination": "combinations",
    "envelope": "envelopes, which are not loads",
    "mode": "modes, which are not loads",
    "other": "histories and other results, which are not loads",
}
_NO_LOAD = {
    "envelope": "an envelope, whose Max and Min do not act together",
    "mode": "a mode, whose size is arbitrary",
    "other": "neither a static case nor a response spectrum",
}
_DOUBTS = {
    "combination": "a combination; it is taken as unfactored, so its factors should all be 1",
    "nonlinear": "nonlinear; it is scaled and added as if it were linear and began unloaded",
}
_MOST_LISTED = 40


class Label(NamedTuple):
    """What a row says of its case. The older programs have only the name."""

    name: str
    case_type: str
    step_type: str
    step: str


@dataclass(frozen=True)
class Case:
    """One set of forces. `whole` names the case of which it is a step, or else itself."""

    name: str
    whole: str
    kind: str
    label: Label


def stem(name: str) -> str:
    """A name without the ` Max`, ` Min` or step number that ends it."""
    match = _SUFFIX.fullmatch(name)
    return match[1] if match else name


def typed_names(option: str, given: Any) -> list[str]:
    """One name, several, or none, as a list. Commas are left for `choose`: a name may hold one."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    names = list(given) if several else [] if given is None else [given]
    if not all(isinstance(name, str | int) for name in names):
        raise ValueError(f"{option} must be the names of load cases, not {given!r}")
    return [name for name in map(tidy, map(str, names)) if name]


def split_names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def classify(labels: Iterable[Label]) -> list[Case]:
    """The cases, in the file's order."""
    groups: dict[str, list[Label]] = {}
    for label in labels:
        has_steps_apart = label.case_type or label.step_type or label.step
        groups.setdefault(label.name if has_steps_apart else stem(label.name), []).append(label)
    return [case for whole, group in groups.items() for case in _cases(whole, group)]


def _cases(whole: str, group: list[Label]) -> Iterable[Case]:
    def step(label: Label) -> str:
        return key(label.step_type or label.name.removeprefix(whole))[:3]

    stepped = len({label.step for label in group}) > 1
    for label in group:
        kind = _kind(key(label.case_type), step(label), {step(one) for one in group}, stepped)
        if kind == "untyped" and step(label).isdigit() and _MODAL_NAME.search(whole):
            kind = "mode"
        name = f"{whole} {label.step}" if stepped and label.step else label.name
        yield Case(name, whole, kind, label)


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


def listing(cases: Sequence[Case]) -> str:
    """The names by kind, a line for each kind."""
    lines = []
    for kind, title in _KINDS.items():
        if found := [case for case in cases if case.kind == kind]:
            most = len(found) if kind in ("static", "untyped", "spectrum") else 10
            lines.append(f"  {title}: {some(_shown(found), most)}")
    return "\n".join(lines)


def some(names: Iterable[str], most: int = _MOST_LISTED) -> str:
    """The first names, and how many more there are."""
    names = list(dict.fromkeys(names))
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" * (len(names) > most))


def _shown(cases: Iterable[Case]) -> list[str]:
    loads = ("static", "untyped", "nonlinear")
    return [case.name if case.kind in loads else case.whole for case in cases]


def choose(
    cases: Sequence[Case], named: Mapping[str, list[str]], notes: list[str]
) -> dict[str, list[Case]]:
    """The cases that add up to each load of the schedule: `dead`, `live`, `wind`, `wind2`, ..."""
    loads: dict[str, list[Case]] = {"dead": [], "live": []}
    used: dict[Case, str] = {}
    known = {name for case in cases for name in (case.name, case.whole)}
    for option, texts in named.items():
        names = [
            name for text in texts for name in ([text] if text in known else split_names(text))
        ]
        found = [case for name in names for case in _find(cases, option, name, notes)]
        for case in found:
            if case in used:
                raise ValueError(
                    f"{quoted(case.name)} is named twice, under {used[case]} and {option}"
                )
            used[case] = option
        if option in loads:
            loads[option] = found
            continue
        if len(found) > limits.MOST_ALTERNATIVES:
            raise ValueError(f"too many {option} cases: the limit is {limits.MOST_ALTERNATIVES}")
        for family, signed in [(option, True), ("spectrum", False)]:
            members = [case for case in found if (case.kind != "spectrum") == signed]
            loads |= {alternative(family, at): [case] for at, case in enumerate(members, 1)}
    for kinds, title in [
        (("static", "nonlinear"), "static cases"),
        (("untyped",), "cases or combinations"),
        (("spectrum",), "response spectra"),
    ]:
        if unused := [case for case in cases if case.kind in kinds and case not in used]:
            notes.append(f"{title} that were not used: {some(_shown(unused), 100)}")
    return loads


def _find(cases: Sequence[Case], option: str, name: str, notes: list[str]) -> list[Case]:
    found = [case for case in cases if case.name == name]
    found = found or [case for case in cases if case.whole == name]
    if not found:
        names = {one.casefold(): one for case in cases for one in (case.whole, case.name)}
        nearest = get_close_matches(name.casefold(), names, n=1, cutoff=0.55)
        guess = f" Did you mean {quoted(names[nearest[0]])}?" if nearest else ""
        raise ValueError(
            f"no load case {quoted(name)}, named under {option}.{guess} It has\n{listing(cases)}"
        )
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
    if kind in _DOUBTS:
        notes.append(f"{start} {_DOUBTS[kind]}")
    return found
