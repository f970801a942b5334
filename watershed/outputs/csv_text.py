"""Users' text in a CSV file."""

from watershed.inputs.notation import NUMBER


def inert(value: object) -> object:
    """A spreadsheet would run a name that starts like a formula. Our reader takes the apostrophe off again."""
    is_formula = isinstance(value, str) and value.startswith(("=", "+", "-", "@")) and not NUMBER.fullmatch(value)
    return f"'{value}" if is_formula else value
