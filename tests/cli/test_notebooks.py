import json

from burrx_sym import paper_names
from burrx_sym.cli import main


def test_notebooks_are_copied_out_and_a_users_changes_are_kept(tmp_path, capsys):
    edited = tmp_path / "mustafa2011.ipynb"
    edited.write_text("mine")
    assert main(["notebooks", str(tmp_path)]) == 0
    assert "kept" in capsys.readouterr().out
    assert edited.read_text() == "mine"
    assert {path.stem for path in tmp_path.iterdir()} >= set(paper_names())
    assert json.loads((tmp_path / "migdadi2014.ipynb").read_bytes())["cells"]


def test_a_folder_that_cannot_be_made(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["notebooks", str(tmp_path / "file" / "inside")]) == 2
    assert "cannot write" in capsys.readouterr().err
