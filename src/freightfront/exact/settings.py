"""What an exact solve is asked for."""

from dataclasses import dataclass

from ..model.result import End


@dataclass(frozen=True)
class Settings:
    deadline: float | None = None
    only: End | None = None
    gap: float = 0.0
    seed: int = 0
