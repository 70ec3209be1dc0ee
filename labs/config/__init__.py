"""The workflow's settings: config.yaml and `--config`, checked before any job starts."""

from labs.config.settings import Settings, load_settings

__all__ = ["Settings", "load_settings"]
