"""Settings in a form that survives config.cfg, which doubles a `$` at each save and reads `${x}` as a variable."""

from dataclasses import replace
from typing import Any

from spacy.language import Language

from ..normalizer.settings import Settings

DOLLAR = "<dollar>"


def escaped(value: Any) -> Any:
    """A string, or lists of them at any depth, without `$`."""
    return _replaced(value, "$", DOLLAR)


def unescaped(value: Any) -> Any:
    """What `escaped` was given."""
    return _replaced(value, DOLLAR, "$")


def _replaced(value: Any, old: str, new: str) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(_replaced(inner, old, new) for inner in value)
    return value.replace(old, new) if isinstance(value, str) else value


def through_config(nlp: Language, name: str, given: Settings) -> Settings:
    """The settings that a factory's arguments stand for. `nlp` is made to record them so that they load again."""
    settings = replace(given, **{key: unescaped(value) for key, value in vars(given).items()})
    nlp._pipe_configs = configs = PipeConfigs(nlp._pipe_configs)
    configs.pending = name, settings
    return settings


class PipeConfigs(dict):
    """spaCy records a component's config after its factory has run, and this is the one way to step in."""

    pending: tuple[str, Settings] | None = None

    def __setitem__(self, name: str, config: Any) -> None:
        if self.pending and self.pending[0] == name:
            for key, value in vars(self.pending[1]).items():
                # Dict keys such as `#1` would not survive either. Other values stay, as they may be variables.
                if escaped(value) != value or isinstance(config.get(key), dict):
                    config[key] = escaped(value)
        self.pending = None
        super().__setitem__(name, config)
