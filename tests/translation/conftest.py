import pytest

from core.text.languages import load_language


@pytest.fixture
def own_catalogue(home):
    """Writes a user's own .po file. Languages are read once, so they are forgotten before and after."""

    def write(name, content):
        (path := home / "locale" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        load_language.cache_clear()

    yield write
    load_language.cache_clear()
