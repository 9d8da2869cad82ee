"""Hypothesis strategies for patterns of every kind."""

from hypothesis import strategies

from tests.support import RELATIONS


@strategies.composite
def patterns(draw, distinct=False, kinds=("classical", "classical", "dashed", "consecutive", "triple")):
    kind = draw(strategies.sampled_from(kinds))
    if kind == "triple":
        relation = strategies.sampled_from([name for name in RELATIONS if not (distinct and name == "=")])
        return f"({','.join(draw(relation) for _ in range(3))})"
    length = draw(strategies.sampled_from([3, 3, 3, 4, 4, 5, 2, 1]))
    letter = strategies.sampled_from("01234"[:length])
    letters = draw(strategies.lists(letter, min_size=length, max_size=length, unique=distinct))
    if kind == "dashed":
        return letters[0] + "".join(draw(strategies.sampled_from(["", "-"])) + each for each in letters[1:])
    return f"[{''.join(letters)}]" if kind == "consecutive" else "".join(letters)
