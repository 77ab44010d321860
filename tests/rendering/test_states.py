import exactbethe as eb


def test_a_report_draws_amplitudes_and_correlations(tmp_path):
    names = "szsz_0_1,szsz_0_2,sz_0,sz_1"
    eb.roots(eb.XXZ(4, 2), amplitudes=True, observe=names, digits=10, out=tmp_path / "r.json")
    eb.report(tmp_path / "r.json", out=tmp_path / "r.md")
    text = (tmp_path / "r.md").read_text(encoding="utf-8")
    for figure in ("amplitudes", "amplitude-map", "correlations", "profile", "observables"):
        assert f"figures/{figure}-" in text
    assert "| 0 | 1010 | -0.5773502692 |" in text and "-0.1666666667" in text
    assert f"--amplitudes --observe {names}" in text


def test_a_users_complex_observable_is_reported_by_its_parts(tmp_path):
    model = eb.Matrix([[0, -1j], [1j, 0]], {"sz_0 $x$": [[0, 1], [0, 0]]})
    eb.roots(model, observe=["sz_0 $x$"], digits=6, out=tmp_path / "r.json")
    eb.report(tmp_path / "r.json", out=tmp_path / "r.md")
    text = (tmp_path / "r.md").read_text(encoding="utf-8")
    assert "| state | observable | Re | Im |" in text and "-0.500000" in text
