"""`verify` from a user's UFL files."""

from programs import BINARY, attempt, run

FORM = """
import basix.ufl, ufl
cell = ufl.Mesh(basix.ufl.element("P", "triangle", 1, shape=(2,)))
V = ufl.FunctionSpace(cell, basix.ufl.element("P", "triangle", int(open("degree.txt").read())))
a = ufl.TrialFunction(V) * ufl.TestFunction(V) * ufl.dx
"""


def folder_of_forms(folder):
    (folder / "degree.txt").write_text("2")
    for name in ("first.py", "second.py", "third.py"):
        (folder / name).write_text(FORM)
    return folder


def test_forms_are_verified_in_one_command_and_named(tmp_path):
    printed = run(BINARY, "verify", "first.py", "second.py", "third.py", cwd=folder_of_forms(tmp_path)).stdout
    assert "second.py: a, dx" in printed and "3 proved" in printed and "tabulate_tensor" not in printed
    assert sorted(path.suffix for path in tmp_path.iterdir()) == [".py", ".py", ".py", ".txt"]
    assert "no certificate" in attempt(BINARY, "verify", tmp_path).stderr


def test_a_certificate_fails_once_its_form_is_edited(tmp_path):
    run(BINARY, "optimize", "first.py", "-o", "out.c", "--mode", "none", cwd=folder_of_forms(tmp_path))
    (tmp_path / "first.py").write_bytes(FORM.replace("\n", "\r\n").encode())
    assert "1 proved (1 unchanged)" in run(BINARY, "verify", tmp_path).stdout
    (tmp_path / "first.py").write_text(FORM.replace("ufl.dx", "ufl.ds"))
    result = attempt(BINARY, "verify", tmp_path)
    assert result.returncode == 2 and "first.py has changed since its kernels were generated" in result.stderr
