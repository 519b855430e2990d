"""Which forms go through cortado, and with which flags."""

import os
import platform
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from cortado import _binary

NAMES = ("mode", "memory_limit", "target")


@dataclass(frozen=True)
class Settings:
    """Options of `cortado optimize`. None stands for the binary's default."""

    mode: str | None
    memory_limit: str | None
    target: str | None
    # The host's adapter sets this where it can use the loop.
    mesh_loop: bool = False

    def given(self) -> dict[str, str]:
        return {name: value for name in NAMES if (value := getattr(self, name)) is not None}

    def flags(self) -> tuple[str, ...]:
        valued = tuple(f"--{name.replace('_', '-')}={value}" for name, value in self.given().items())
        return (*valued, "--mesh-loop") if self.mesh_loop else valued

    def as_options(self) -> dict[str, str]:
        """Return form compiler options. They hold all that a kernel depends on, so a host can key its cache on them."""
        values = {"version": _binary.version(), **self.given()}
        return {"language": "cortado"} | {f"cortado_{name}": value for name, value in values.items()}


# What `enable()` chose for every form, if it was called.
enabled: Settings | None = None
# Whether `--compare` was given.
compares = False


def mesh_loop_is_wanted() -> bool:
    return os.environ.get("CORTADO_MESH_LOOP") != "0"


def resolve(*sources: Mapping[str, Any]) -> Settings:
    """Take each setting from the first source that has it, then from the environment, then from the machine."""
    environment = {name: os.environ.get(f"CORTADO_{name.upper()}") or None for name in NAMES}
    # The binary's default has variants for x86 alone.
    machine = {"target": "neon" if platform.machine() in ("aarch64", "arm64") else None}
    ordered = (*sources, environment, machine)

    def first(name: str) -> str | None:
        return next((str(source[name]) for source in ordered if source.get(name) is not None), None)

    settings = Settings(first("mode"), first("memory_limit"), first("target"))
    _binary.check_flags(settings.flags())
    return settings


def for_form(form_options: Mapping[str, Any]) -> Settings | None:
    """Return the settings for a form with these compiler options, or None if it is not for cortado."""
    language = form_options.get("language", "C")
    if language != "cortado" and not (enabled and language == "C"):
        return None
    return overriding({name: form_options.get(f"cortado_{name}") for name in NAMES})


def overriding(own: Mapping[str, Any]) -> Settings:
    """Complete one form's own settings with those of `enable()`."""
    return resolve(own, enabled.given() if enabled else {})
