from ttcrp.formats.processes import run_python


def test_a_child_gives_its_status_and_its_output(tmp_path):
    program = "import os; print(os.environ['WORD']); raise SystemExit(3)"
    with (tmp_path / "output").open("wb") as output:
        assert run_python("-c", program, output=output, environment={"WORD": "yard"}) == 3
    assert (tmp_path / "output").read_text().strip() == "yard"


def test_a_child_that_hangs_is_stopped(tmp_path):
    program, path = "print('up', flush=True); input()", tmp_path / "output"
    with path.open("wb") as output:
        assert run_python("-c", program, output=output, should_stop=path.read_bytes) is None
