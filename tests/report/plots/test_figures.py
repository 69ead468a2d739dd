"""Figures as files."""

from burrx_sym.report.plots.figures import figure_files


def test_a_figure_is_laid_out_and_then_drawn_once_for_each_format():
    drawn = []

    def draw(axes):
        axes.set_ylabel("a label\nof three\nlines")
        axes.figure.canvas.mpl_connect(
            "draw_event", lambda event: drawn.append(axes.get_tightbbox(event.renderer).x0)
        )

    files = figure_files(draw, "pdf", "svg")
    assert files["pdf"].startswith(b"%PDF")
    assert b"<svg" in files["svg"]
    assert len(drawn) == 2
    assert min(drawn) >= 0  # The label is on the page.
