"""A label that has only a word in common with a material, as "Red oak on the rack" has with "Oak bd ft"."""

from goalprog.importing.headings import stems_of
from goalprog.importing.plant.loads import Load, Loads
from goalprog.importing.qualifiers import unknown_words

_MOST_MATERIALS = 40
_SHORTEST_WORD = 3


def sharing_a_word(label: str, loads: Loads) -> list[Load]:
    """Return the materials whose names have a word of the label's that means nothing else."""
    words = {stem for word in unknown_words(label) if len(word) >= _SHORTEST_WORD for stem in stems_of(word)}
    return [load for load in loads.of_kind("use")[:_MOST_MATERIALS] if words & stems_of(load.name)]
