"""This compiles the copy with mypyc. pip runs it, and so does `make compiled`."""

import os
import re
import shutil
import tempfile

from hil.compiled import FOLDER, LIBRARY, ROOT, STAMP, fingerprint, is_built, sources

# The packages that hoistplc depends on are not there while pip builds it.
_MYPY = ("--config-file=", "--follow-imports=silent", "--no-site-packages", "--ignore-missing-imports")
# A fused multiply-add rounds otherwise than Python does. The search for that warning takes most of the time.
_C_OPTIONS = ("-ffp-contract=off", "-Wno-misleading-indentation", "-Wno-error")
_IMPORTS = "from typing import TYPE_CHECKING, Final\nif TYPE_CHECKING: from mypy_extensions import mypyc_attr"


def for_mypyc(text: str) -> str:
    """Marks each constant as final and each class as one that can be pickled. No line changes its number."""
    text = text.replace('"""\n\n', f'"""; {_IMPORTS}\n', 1)
    text = re.sub(r"^(_?[A-Z][A-Z_\d]*) = (?!TypeVar)", r"\1: Final = ", text, flags=re.MULTILINE)
    ordinary_class = r"\n\n(?=class (?!.*(NamedTuple|Protocol|Exception)\)))"
    # With `serializable` in its place, mypyc skips the `__init__` of a class that derives from `ABC`.
    return re.sub(ordinary_class, "\n@mypyc_attr(allow_interpreted_subclasses=True)\n", text)


def build() -> None:
    from mypyc.build import mypycify
    from setuptools import setup

    stamp = fingerprint()
    print("Compiling the soft plant, which takes a minute or two.", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for package in ("controller", "hil"):
            shutil.copytree(ROOT / package, package, ignore=shutil.ignore_patterns("built", "__pycache__"))
        for path in sources():
            path.write_text(for_mypyc(path.read_text("utf-8")), "utf-8")
        arguments = [*_MYPY, "--disable-error-code=type-abstract", *map(str, sources())]
        extensions = mypycify(arguments, opt_level="1", debug_level="0", group_name=LIBRARY)
        for extension in extensions:
            extension.extra_compile_args = [*extension.extra_compile_args, *_C_OPTIONS]
        command = ["--quiet", "build_ext", "--build-lib=out", f"--parallel={os.cpu_count() or 1}"]
        setup(packages=[], ext_modules=extensions, script_args=command)
        shutil.rmtree(FOLDER, ignore_errors=True)
        shutil.move("out/hil/compiled/built", FOLDER)
        shutil.move("out/hil", FOLDER)
    (FOLDER / STAMP).write_text(stamp)


if __name__ == "__main__" and not is_built():
    build()
