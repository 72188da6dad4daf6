"""Prints what ltlf2dfa gets from the `mona` on the path for each formula, and then the graph that it makes of that."""

import sys
import tempfile

import ltlf2dfa.ltlf2dfa as client  # type: ignore[import-untyped]
from ltlf2dfa.parser.ltlf import LTLfParser  # type: ignore[import-untyped]


def translate(text: str) -> str:
    formula = LTLfParser()(text)
    return f"{formula.to_dfa(mona_dfa_out=True)}\n=====\n{formula.to_dfa()}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        # It writes MONA's input there, by default among its own files.
        client.PACKAGE_DIR = folder
        print("\n#####\n".join(translate(text) for text in sys.argv[1:]))
