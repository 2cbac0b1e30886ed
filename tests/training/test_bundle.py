def test_an_incomplete_pipeline_is_not_bundled_by_accident(unlol, toy_pipeline, tmp_path):
    assert "--force" in unlol("bundle", toy_pipeline, "--output", tmp_path / "model")[2]
    assert unlol("bundle", toy_pipeline, "--output", tmp_path / "model", "--force")[0] == 0
    assert (tmp_path / "model/unlol.npz").read_bytes() == (
        toy_pipeline / "unlol_normalizer/unlol.npz"
    ).read_bytes()
