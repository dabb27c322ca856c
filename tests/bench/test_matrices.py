"""The benchmark of designs, cuts and set functions, on tiny models."""

from bench import matrices


def test_each_family_closes_and_fills_its_table(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("".join(f"<!-- begin {name} -->\n<!-- end {name} -->\n" for name in ("matrices", "calls")))
    models = ["d_optimal-6-2", "a_optimal-6-2", "entropy-8-3", "cut-8"]
    assert matrices.main([*models, "--sites", "8", "--page", str(page)]) == 0
    text = page.read_text()
    assert all(f"`{model}-11`" in text for model in models)
    assert "left" not in text
    assert "Uniform benefits, 500 clients" in text
