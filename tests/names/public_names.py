"""Lists the public names that folders had at a commit: `python tests/names/public_names.py COMMIT libs`.

Each line is a module, or `module:name` for a class, function, method or constant. A function has its parameters.
"""

import ast
import subprocess
import sys
from collections.abc import Iterator


def public_names(commit: str, *folders: str) -> Iterator[str]:
    for path in _git("ls-tree", "-r", "--name-only", commit, *folders).split():
        if not path.endswith(".py") or any(part in path for part in ("/tests/", "/migrations/", "__main__")):
            continue
        module = path[path.index("/kentongan") + 1 :].removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        yield module
        for name in _defined(ast.parse(_git("show", f"{commit}:{path}")).body):
            yield f"{module}:{name}"


def _defined(body: list[ast.stmt], owner: str = "") -> Iterator[str]:
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            if not node.name.startswith("_") or node.name == "__init__":
                parameters = [each.arg for each in (*node.args.posonlyargs, *node.args.args, *node.args.kwonlyargs)]
                yield f"{owner}{node.name}({','.join(name for name in parameters if name not in ('self', 'cls'))})"
        elif isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
            yield f"{owner}{node.name}"
            yield from _defined(node.body, f"{owner}{node.name}.")
        elif isinstance(node, ast.Assign) and not owner:
            names = [each.id for target in node.targets for each in ast.walk(target) if isinstance(each, ast.Name)]
            yield from (name for name in names if len(name) > 1 and name[0].isupper())


def _git(*arguments: str) -> str:
    return subprocess.run(["git", *arguments], check=True, capture_output=True, text=True).stdout


if __name__ == "__main__":
    print(*public_names(*sys.argv[1:]), sep="\n")
