import goalprog


def test_the_public_names_are_a_promise():
    errors = {"GoalprogError", "InputError", "NoPlanError", "SolverError", "UnboundedError"}
    assert set(goalprog.__all__) == {
        "Answer",
        "Baseline",
        "Risk",
        "Compromise",
        "Participant",
        "compromise",
        "Frontier",
        "FurtherGoal",
        "Shop",
        "frontier",
        "import_shop",
        "read_shop",
        "solve",
        "sweep",
        "build_model",
        *errors,
    }
