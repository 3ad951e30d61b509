import tempfile

from scatterbuf.support.cache_folder import user_cache


def test_without_a_home_the_cache_is_a_lasting_folder_that_no_one_else_may_write(
    tmp_path, monkeypatch
):
    (tmp_path / "a file").touch()
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "a file" / "home"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    spare = user_cache()
    assert spare.parent == tmp_path
    assert user_cache() == spare
    spare.chmod(0o777)
    assert user_cache() != spare
