"""pysheds' D8 kernels, compiled from its source on first use.

Importing pysheds 0.5 compiles some 90 kernels, which takes over a minute, and its Grid would wrap each call in a dozen
passes over 64-bit copies. So it is never imported, and a user's own pysheds stays as it is.
"""

import ast
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from watershed.runtime.compiled import kernel


def _kernels(*names: str) -> list[Any]:
    """Define these functions of pysheds with no decorator, and make each a kernel of ours."""
    spec = find_spec("pysheds")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(name="pysheds")
    path = Path(spec.origin).with_name("_sgrid.py")
    module = ast.parse(path.read_bytes())
    functions = [node for node in module.body if isinstance(node, ast.FunctionDef) and node.name in names]
    for function in functions:
        function.decorator_list = []  # which moves its first line, and so gives it a numba cache of its own
    module.body = [*(node for node in module.body if isinstance(node, ast.Import | ast.ImportFrom)), *functions]
    scope: dict[str, Any] = {"__name__": __name__}  # numba imports a kernel's module when it loads it from disk
    exec(compile(module, path, "exec"), scope)
    return [kernel(scope[name], error_model="numpy") for name in names]


d8_directions, d8_accumulation = _kernels("_d8_flowdir_numba", "_d8_accumulation_iter_numba")
