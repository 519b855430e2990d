"""`cortado.operator`."""

from pathlib import Path

from programs import ROOT, python


def test_the_operator_is_the_assembled_matrix_on_one_rank_and_two():
    for ranks in (1, 2):
        python("-m", "mpi4py", Path(__file__).with_name("operator_solves.py"), ranks=ranks)


def test_the_example_sags_as_the_assembled_solid_does():
    example = [ROOT / "examples" / "hyperelasticity.py", "--cells", "3"]
    runs = [python(*example, "--assembled"), python(*example), python(*example, ranks=2)]
    [sag] = {run.stdout.partition(",")[0] for run in runs}
    assert sag.startswith("sag 0.09")
