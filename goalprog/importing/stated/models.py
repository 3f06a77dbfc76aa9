"""Finding the models that the files state, choosing one, and saying what it leaves out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from goalprog.importing.description import Range
from goalprog.importing.ledger import RANGE, WHOLE_FILE, Ledger
from goalprog.importing.names import loosely
from goalprog.importing.plant.parts import Plant
from goalprog.importing.sources import Source
from goalprog.importing.stated.checking import check_plan
from goalprog.importing.stated.deductions import take_off_deductions
from goalprog.importing.stated.evaluator import CellError
from goalprog.importing.stated.further_figures import further_lines
from goalprog.importing.stated.labels import described, product_names
from goalprog.importing.stated.laid_out import laid_out_on
from goalprog.importing.stated.limits import parts_of
from goalprog.importing.stated.line_meanings import MEANINGS, Line, take_in_lines
from goalprog.importing.stated.marking import Marker, area_of, line_name, unused_lines
from goalprog.importing.stated.plant import plant_of
from goalprog.importing.stated.program import Program
from goalprog.importing.stated.solver_names import DamagedModel, has_solver_model, solver_program
from goalprog.importing.stated.sources import Workbook, workbooks_of
from goalprog.reading.sheet import few_of, text_of
from goalprog.tables.draft import Draft, free_name, shortened
from goalprog.tables.units import Units

_KEY, _NAME = "?model", "model"
_HEADINGS = "headings"
_WAY_OUT = f'have the sheets read by their headings (--choose "{_NAME}={_HEADINGS}")'
# How the keys of corrections to the survey begin. Whoever makes one wants the sheets read by their headings.
_CORRECTIONS = (RANGE, "table ", "headings of ", "--column", "--row", "--unitof", "--table", "--sheet")


@dataclass(frozen=True)
class _Model:
    """A sheet that states a model, with its program or the cell that keeps it from having one."""

    workbook: Workbook
    source: Source
    program: Program | CellError
    is_stored: bool = True
    # The products' figures that its formulas do not use.
    lines: Sequence[Line] = ()

    @property
    def title(self) -> str:
        """How a sentence names it."""
        kind = "Solver model" if self.is_stored else "model"
        if self.source.sheet.name:
            return f"{kind} on sheet '{shortened(self.source.sheet.name)}'"
        return f"{kind} in {shortened(self.source.title) or 'the file'}"


def stated_plant(sources: Sequence[Source], ledger: Ledger) -> Plant | None:
    """Return the plant of a model that the files state, or None if they are to be read by their headings."""
    workbooks = workbooks_of(sources)
    found = _stored_models(workbooks, ledger) or _laid_out_models(workbooks)
    if not found:
        return None
    models: dict[str, _Model] = {}
    for model in found:
        models[free_name(model.source.title.replace("=", " ") or "formulas", [_HEADINGS, *models])] = model
    options = {answer: f"The {model.title}" for answer, model in models.items()}
    options[_HEADINGS] = "No model: read the sheets by their headings"

    answer = ledger.chosen(_KEY, _NAME, options)
    if not answer and any(key.startswith(_CORRECTIONS) and choice for key, choice in ledger.choices.items()):
        if found[0].is_stored:
            ledger.left_out.append(f"The {found[0].title}: your corrections go by the sheets' headings.")
        return None
    if answer or len(models) > 1:
        answer = ledger.ask("", _NAME, "Which model is the plant?", options, reach=WHOLE_FILE, key=_KEY)
    if answer == _HEADINGS:
        return None
    answer = answer or next(iter(models))
    model = models[answer]
    try:
        plant = _plant_of(model, sources, ledger)
    except CellError as error:
        if not model.is_stored:
            return None
        ledger.ask("", _NAME, "Which model is the plant?", options, answer, reach=WHOLE_FILE, key=_KEY)
        cell = described(model.workbook.book, error.place)
        ledger.obstacles.append(
            f"The {model.title} cannot be a plant: {cell} {error.cause}. Change the model, or {_WAY_OUT}."
        )
        plant = Plant(Draft({}), Units(), ranges=_marker(model).ranges([error.place], "skip", "Not usable"))
    area = area_of(list(model.workbook.book.filled(model.source.sheet.name)))
    whole = Range(
        model.source.name, area, "table", answer, options[answer], key=_KEY, options=options, name=_NAME
    )
    return replace(plant, ranges=[whole, *plant.ranges])


def _stored_models(workbooks: Sequence[Workbook], ledger: Ledger) -> list[_Model]:
    models = []
    for workbook in workbooks:
        for name, source in workbook.sources.items():
            if not has_solver_model(workbook.book, name):
                continue
            try:
                models.append(_Model(workbook, source, solver_program(workbook.book, name)))
            except CellError as error:
                models.append(_Model(workbook, source, error))
            except DamagedModel as error:
                ledger.warnings.append(f"The Solver model on sheet '{shortened(name)}' is not used: {error}.")
    return models


def _laid_out_models(workbooks: Sequence[Workbook]) -> list[_Model]:
    """Return the models that formulas state, if they can take in all else that the files say of them."""
    models = []
    for workbook in workbooks:
        found = {name: laid_out_on(workbook.book, name) for name in workbook.sources}
        for name, laid_out in found.items():
            if laid_out:
                used = {place.sheet for place in laid_out.program.used_cells()}
                sheets = [other for other in found if other in used or not found[other]]
                lines = further_lines(laid_out.program, sheets, laid_out.has_loose_totals)
                if lines is not None:
                    models.append(_Model(workbook, workbook.sources[name], laid_out.program, False, lines))
    for model in models:
        other_files = [
            source
            for workbook in workbooks
            for source in workbook.sources.values()
            if workbook is not model.workbook and all(source is not other.source for other in models)
        ]
        if _listing_products(model, other_files):
            return []
    return models


def _unused_sources(model: _Model, sources: Sequence[Source]) -> list[Source]:
    assert isinstance(model.program, Program)
    cells = model.program.used_cells()
    used = [model.source, *(model.workbook.sources[name] for name in {place.sheet for place in cells})]
    return [source for source in sources if source not in used]


def _listing_products(model: _Model, sources: Sequence[Source]) -> list[Source]:
    """Return the sheets that a model does not use, although they name its products or limits."""
    assert isinstance(model.program, Program)
    names = set(map(loosely, product_names(model.program.book, model.program.variables)))
    listing = []
    for source in _unused_sources(model, sources):
        texts = {loosely(text_of(cell)) for row in source.sheet.rows for cell in row if isinstance(cell, str)}
        if len(names & texts) > 1:
            listing.append(source)
    return listing


def _has_model(workbook: Workbook, source: Source) -> bool:
    return source in workbook.sources.values() and has_solver_model(workbook.book, source.sheet.name)


def _marker(model: _Model) -> Marker:
    return Marker(model.workbook.book, model.workbook.sources)


def _plant_of(model: _Model, sources: Sequence[Source], ledger: Ledger) -> Plant:
    """Return a model's plant, and note what was read and what was not. Raise CellError if it has none."""
    program = model.program
    if isinstance(program, CellError):
        raise program
    lines = take_in_lines(program, model.lines, ledger)
    if not model.is_stored:
        take_off_deductions(program, ledger)
    parts = parts_of(program)
    plant = plant_of(program, parts, _marker(model), ledger, () if model.is_stored else sources)
    ledger.warnings += [*model.source.sheet.notes, *program.warnings]
    read_as = [f"the {model.title}"]
    if plant.draft.machines:
        read_as.append(f"Its machines are {few_of(plant.draft.machines)}")
    if plant.draft.resources:
        read_as.append(f"Its other limits are {few_of(plant.draft.resources)}")
    ledger.guesses += program.guesses
    ledger.guesses.insert(0, f"The plant is {'. '.join(read_as)}.")
    check_plan(program, parts, plant, ledger)

    unused = unused_lines(program)
    if unused:
        names = few_of([line_name(program.book, line) for line in unused])
        ledger.left_out.append(f"{names}: not a part of the model.")
    for source in _unused_sources(model, sources):
        ledger.left_out.append(f"{source.name}: the model does not use it.")
    others = [source for source in sources if not _has_model(model.workbook, source)]
    if model.is_stored and (listing := _listing_products(model, others)):
        ledger.warnings.append(
            f"The model does not use what other sheets say about its products: "
            f"{few_of([source.name for source in listing])}. To plan with that, {_WAY_OUT}."
        )
    skipped = [found for line in unused for found in _marker(model).ranges(line, "skip", "Left out")]
    further = [found for line in lines for found in _line_ranges(line, _marker(model))]
    taken = {(found.source, found.area) for found in further}
    rest = [found for found in (*plant.ranges, *skipped) if (found.source, found.area) not in taken]
    return replace(plant, ranges=[*rest, *further])


def _line_ranges(line: Line, marker: Marker) -> list[Range]:
    """Return the ranges of a line that was read by its label, with the choice that corrects that."""
    key, name = line.choice
    label = MEANINGS[line.meaning]
    options = {line.meaning: label, **MEANINGS}
    details = {"heading": line.label.text, "key": key, "name": name, "options": options}
    return marker.ranges(line.cells.values(), line.meaning, label, **details)
