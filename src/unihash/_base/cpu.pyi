INSTRUCTION_SETS: tuple[str, ...]
SUPPORTED: tuple[str, ...]

def use(name: str) -> None: ...
