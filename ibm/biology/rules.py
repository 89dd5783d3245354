"""Competition rules. A site with k occupants yields φ(k) = b·g(k) offspring.

A rule is the table g(0), g(1), …, whose last value holds for every larger k.
"""

from collections.abc import Sequence

from ibm.checks import name_or_table

RULES: dict[str, tuple[float, ...]] = {
    "scramble": (0, 1, 0),
    "contest": (0, 1),
    "pairs": (0, 0, 1, 0),
}
LONGEST_TABLE = 64


def read_rule(rule: str | Sequence[float]) -> str | tuple[float, ...]:
    """Give each rule one spelling: its name if it has one, or else its shortest table."""
    table = name_or_table("rule", rule, RULES, largest=1000)
    if isinstance(table, str):
        return table
    if not 2 <= len(table) <= LONGEST_TABLE:
        raise ValueError(f"rule has {len(table)} entries; give 2 to {LONGEST_TABLE}, as in 0,1,0")
    if table[0] != 0:
        raise ValueError(f"rule = {table} lets empty sites breed; start the table with g(0) = 0")
    while len(table) > 2 and table[-1] == table[-2]:
        table = table[:-1]
    return next((name for name, named in RULES.items() if named == table), table)
