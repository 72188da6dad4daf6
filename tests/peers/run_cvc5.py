"""Prints cvc5's answer to each SMT-LIB file that is named, a line each."""

import sys

import cvc5  # type: ignore[import-untyped]


def answer(path: str) -> str:
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("rlimit-per", "400000")
    parser = cvc5.InputParser(solver)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, path)
    replies: list[str] = []
    while not (command := parser.nextCommand()).isNull():
        replies.append(command.invoke(solver, parser.getSymbolManager()))
    return " ".join("".join(replies).split())


if __name__ == "__main__":
    for name in sys.argv[1:]:
        print(answer(name))
