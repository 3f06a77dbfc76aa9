"""All that an import has to tell its user, and the choices that the user has made."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from goalprog.importing.names import loosely
from models.errors import InputError

# How the key of a range that the user has pointed at begins.
RANGE = "range "
# How the key begins of a choice that is known only by its name, and is passed over if it does not fit.
BY_NAME = "~"

# How far an answer reaches. Questions are put in this order.
WHOLE_FILE, WHOLE_TABLE, WHOLE_COLUMN, DETAIL = range(4)


@dataclass(frozen=True)
class Question:
    """Something that the files leave open."""

    # What its answer is kept under, and what the command's flag calls it.
    key: str
    name: str
    text: str
    # The words for each answer, the likeliest first.
    options: Mapping[str, str]
    # None while it is open and has no likely answer.
    answer: str | None
    is_chosen: bool
    reach: int = DETAIL
    # Whether any text answers it.
    is_free: bool = False


@dataclass
class Ledger:
    """The choices that go into one reading of the files, and the questions and notes that come out."""

    choices: Mapping[str, str]
    questions: dict[str, Question] = field(default_factory=dict)
    guesses: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    # What cannot be right, or cannot be modelled.
    warnings: list[str] = field(default_factory=list)
    # Cells that can be mended in the editor, and what keeps the plant from being opened at all.
    faults: list[str] = field(default_factory=list)
    obstacles: list[str] = field(default_factory=list)
    # Figures of the files that were worked out again from the plant, and agree.
    confirmations: list[str] = field(default_factory=list)
    # Products that a list of demand does not have, each with the list.
    unlisted: list[tuple[str, str]] = field(default_factory=list)
    # The keys of the choices that were looked at, as they were given.
    heeded: set[str] = field(default_factory=set)
    # The same choices under their lasting keys, even if they were given as flags.
    kept: dict[str, str] = field(default_factory=dict)
    # By key, what the command's flag calls each choice that was looked at.
    names: dict[str, str] = field(default_factory=dict)
    # Whether this is for an early look at the tables, whose kinds may still change.
    is_rehearsal: bool = False

    def for_rehearsal(self) -> "Ledger":
        """Return an empty ledger with the same choices, which passes over those that do not fit."""
        return Ledger(self.choices, is_rehearsal=True)

    def heed(self, key: str, option: str, given_as: str = "") -> str:
        """Note that a choice has been followed, and return it."""
        self.heeded.add(given_as or key)
        self.kept[key] = option
        return option

    def given(self, key: str, name: str) -> str:
        """Return what the user has answered, or nothing, for a question whose options are not known yet."""
        return self.choices.get(flag_key(name)) or self.choices.get(key, "")

    def chosen(self, key: str, name: str, options: Collection[str]) -> str | None:
        """Return the option that the user has chosen, by the name of its flag or under its key, or None."""
        if not self.choices:
            return None
        self.names.setdefault(key, name)
        flag = flag_key(name)
        if self.choices.get(flag):
            for option in sorted(options, key=lambda option: option != self.choices[flag]):
                if loosely(option) == loosely(self.choices[flag]):
                    return self.heed(key, option, flag)
            if not self.is_rehearsal:
                raise InputError(f"--choose {name}={self.choices[flag]}: choose from {', '.join(options)}.")
        for given_as in (key, BY_NAME + loosely(name)):
            if self.choices.get(given_as) in options:
                return self.heed(key, self.choices[given_as], given_as)
        return None

    def ask(
        self,
        scope: str,
        name: str,
        text: str,
        options: Mapping[str, str],
        likely: str | None = None,
        *,
        reach: int = DETAIL,
        key: str = "",
        is_free: bool = False,
    ) -> str:
        """Put a question, and return its answer.

        With a `likely` answer the import goes on, and says what it assumed. Without one the question is
        open, and its first option stands in so that there is a preview. If it `is_free`, any text answers it.
        The answer is kept under `key`, or else under the `name` within the `scope`, which is a table's key
        or empty for the whole plant.
        """
        key = key or f"{scope}?{loosely(name)}"
        name = self._free_name(name.replace("=", " "), key)
        if is_free and (typed := self.choices.get(flag_key(name)) or self.choices.get(key)):
            options = {**options, typed: options.get(typed, typed)}
        chosen = self.chosen(key, name, options)
        question = Question(key, name, text, options, chosen or likely, bool(chosen), reach, is_free)
        self.questions.setdefault(key, question)
        return chosen or likely or next(iter(options))

    def answer_to(self, scope: str, name: str, text: str, options: Mapping[str, str], key: str = "") -> str:
        """Put a question that has no preview, and return its answer, or nothing while it is open."""
        key = key or f"{scope}?{loosely(name)}"
        self.ask(scope, name, text, options, reach=WHOLE_COLUMN, key=key)
        return self.questions[key].answer or ""

    def _free_name(self, name: str, key: str) -> str:
        """Return a name that no question with other answers has, so that each flag answers just one."""
        if key in self.questions:
            return self.questions[key].name
        if name == "decimal":
            # This flag holds for all tables.
            return name
        taken = {flag_key(question.name) for question in self.questions.values()}
        free, number = name, 1
        while flag_key(free) in taken:
            number += 1
            free = f"{name} #{number}"
        return free


def flag_key(name: str) -> str:
    """Return the key under which the answer to `--choose NAME=...` is given."""
    if name.casefold().startswith(RANGE) and ":" in name:
        return RANGE + name[len(RANGE) :]
    return f"--{loosely(name)}"
