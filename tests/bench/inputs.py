"""Terms, goals and files of any size."""


def balanced_sum(depth: int) -> str:
    return "1" if depth == 0 else f"({balanced_sum(depth - 1)} + {balanced_sum(depth - 1)})"


def loop(turns: int) -> str:
    return f"s := 0; i := 0; while i < {turns} do (s := s + i; i := i + 1), ∅ ⇓ ?"


def many_steps(count: int) -> str:
    return "use ea\n" + "".join(f"{number} ⊕ 1 → {number + 1}\n" for number in range(count))


def many_mistakes(count: int) -> str:
    return "use ea\n" + "".join(f"{number} ⊕ 1 → {number}\n" for number in range(count))


def many_rules(count: int) -> str:
    rules = "".join(f"  --- R{number}\n  {number} ⇓ {number}\n" for number in range(count))
    return "syntax\n  k : integer\njudgment k ⇓ k\n" + rules


def deep_tree(depth: int) -> str:
    down = "b →* b by Step { b → c by auto; c →* b by Step { c → b by auto;\n"
    return "use ars\n" + down * (depth // 2) + "b →* b" + "}}" * (depth // 2)


def long_sum(count: int) -> str:
    return f"use ea\n{' ⊕ '.join(['1'] * count)} ⇓ {count}  by auto\n"


def cited_chain(count: int) -> str:
    citing = (f"theorem t{number + 1}:\n  1 ⇓ 1  by t{number}\n" for number in range(count))
    return "use ea\ntheorem t0:\n  1 ⇓ 1\n" + "".join(citing)


def long_environment(length: int) -> str:
    return "use fun\n" + ", ".join(f"x{number} : int" for number in range(length)) + " ⊢ x0 : int  by Tv\n"


def long_program(assignments: int) -> str:
    steps = "".join(f"  x := x + 1;\n  {{x = {number + 1}}}\n" for number in range(assignments))
    return f"use hoare\nprogram counting:\n  {{x = 0}}\n{steps}  skip\n  {{x = {assignments}}}\n"


def many_latex_trees(count: int) -> str:
    tree = "\\begin{prooftree}\\AxiomC{}\\UnaryInfC{$N \\Downarrow N$}\\end{prooftree}\n"
    return "".join(tree.replace("N", str(number)) for number in range(count))
