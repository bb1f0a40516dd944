import typer
from typer.testing import CliRunner

from ttcrp.cli.model import model


def test_it_writes_the_model_and_states_its_objective(tmp_path):
    app = typer.Typer()
    app.command()(model)
    path = tmp_path / "model.lp"
    result = CliRunner().invoke(app, ["N-4-0", "-o", str(path), "--objective", "unserved"])
    assert result.exit_code == 0
    assert "minimises 1 x unserved" in " ".join(result.output.split())
    assert "request_3:" in path.read_text(encoding="ascii")
