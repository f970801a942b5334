"""One definition of a method. Its function's signature gives the options, and the docstring the help."""

import inspect
import json
from collections.abc import Callable
from dataclasses import asdict, dataclass, fields, is_dataclass
from typing import Any, TypeVar, cast

import numpy as np

from watershed.errors import InputError
from watershed.findings import Finding, finding_record
from watershed.locale import Message, listed
from watershed.methods.broadcasting import OUT_OF_SCALE, broadcasting
from watershed.methods.findings import TranslatableFindings
from watershed.methods.parameter import Parameter

Formula = TypeVar("Formula", bound=Callable[..., Any])
_NOT_VALUES = ("cautions", "findings")


@dataclass(frozen=True)
class Method:
    function: Callable[..., Any]  # of single values
    parameters: list[Parameter]
    result_name: str  # for a function that returns one number

    @property
    def paragraphs(self) -> list[Message]:
        """The docstring without its example. Each paragraph is on one line, however Python indents docstrings."""
        text = (self.function.__doc__ or "").partition(">>>")[0].strip().replace("``", "`")
        return [Message(" ".join(paragraph.split())) for paragraph in text.split("\n\n")]

    @property
    def description(self) -> Message:
        return listed(self.paragraphs, "\n\n")

    @property
    def example(self) -> str:
        return "".join(inspect.cleandoc(self.function.__doc__ or "").partition(">>>")[1:])

    @property
    def docstring(self) -> str:
        """The function's own, with a section on the parameters before its example."""
        text = inspect.cleandoc(self.function.__doc__ or "").partition(">>>")[0].strip()
        entries = "".join(f"{each.name}\n    {each.description}\n" for each in self.parameters)
        example = self.example and f"\nExamples\n--------\n{self.example}\n"
        return f"{text}\n\nParameters\n----------\n{entries}{example}"

    @property
    def result_names(self) -> list[str]:
        if self.result_name:
            return [self.result_name]
        return [each.name for each in fields(self.function.__annotations__["return"]) if each.name not in _NOT_VALUES]

    def run(self, **arguments: Any) -> dict[str, Any]:
        """Work out the result as plain values, with its cautions worded as `findings`."""
        try:
            with np.errstate(over="raise"):
                result = self.function(**arguments)
        except ArithmeticError:
            raise InputError(OUT_OF_SCALE) from None
        values = asdict(result) if is_dataclass(result) and not isinstance(result, type) else {self.result_name: result}
        findings = TranslatableFindings()
        findings.add_cautions([(Message("this basin"), values.pop("cautions", ()))])
        found = [*findings.worst_first(), *(Finding(**each) for each in values.pop("findings", ()))]
        try:
            json.dumps(values, allow_nan=False)
        except ValueError:
            raise InputError(OUT_OF_SCALE) from None
        return values | {"findings": [finding_record(finding) for finding in found]}


class Group(dict[str, Method]):
    """The methods of one subject, by their names in `watershed calc`."""

    def add(self, name: str, function: Formula, result_name: str = "") -> Formula:
        """Make a formula a method. Return its public function, which takes arrays and describes its parameters."""
        parameters = [Parameter.of(each, name) for each in inspect.signature(function).parameters.values()]
        self[name] = Method(function, parameters, result_name)
        public = broadcasting(function, parameters)
        public.__doc__, public.__module__ = self[name].docstring, "watershed.methods"  # where pickle looks for it
        return cast(Formula, public)
