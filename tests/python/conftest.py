import pytest


@pytest.fixture(autouse=True)
def caches(tmp_path, monkeypatch):
    monkeypatch.setenv("CORTADO_CACHE", str(tmp_path / "cortado"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
