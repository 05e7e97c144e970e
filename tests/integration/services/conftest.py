import pytest


@pytest.fixture(autouse=True)
def media(hass, tmp_path):
    """Keeps a file in the media library, and returns what the media picker gives for it."""
    hass.config.media_dirs = {"local": str(tmp_path)}

    def keep(name, data):
        (tmp_path / name).write_bytes(data)
        return {"media_content_id": f"media-source://media_source/local/{name}"}

    return keep
