"""The reading order of the notebooks, for the web book and `rcnb list`."""

PARTS = {
    "Start": ["00", "20"],
    "Foundations": ["01", "02", "03", "04", "05", "06"],
    "The thesis's results": ["07", "08", "09", "10", "11"],
    "Explore": ["12"],
    "Real members and today's codes": ["18", "21", "22", "19"],
    "Your own columns": ["17", "23"],
    "Companion studies": ["13", "14", "15", "16"],
}
OTHERS = "Other notebooks"
_PART_OF = {number: part for part, numbers in PARTS.items() for number in numbers}


def part(name: str) -> str:
    """The part that the notebook `name`, such as `07_aba_vs_aci`, belongs to."""
    return _PART_OF.get(name.partition("_")[0], OTHERS)


def place(name: str) -> tuple[int, str]:
    """A key that sorts names into reading order, with unlisted ones last."""
    numbers, number = list(_PART_OF), name.partition("_")[0]
    return numbers.index(number) if number in numbers else len(numbers), name
