"""The bundled problem files. Each starts with a line that describes it."""

from importlib.resources import files

from exactbethe.errors import unknown


def example(name: str | None = None) -> str:
    """The text of a bundled problem file.

    Args:
        name: The example's name. Without one, the text lists them all.

    Raises:
        InputError: If there is no such example.

    Example:
        >>> import exactbethe as eb
        >>> 'kind = "dimer"' in eb.example("drive"), "heisenberg" in eb.example()
        (True, True)
    """
    texts = {
        item.name.removesuffix(".toml"): item.read_text(encoding="utf-8")
        for item in sorted((files("exactbethe") / "examples").iterdir(), key=lambda f: f.name)
        if item.name.endswith(".toml")
    }
    if name is None:
        width = max(map(len, texts))
        titles = {key: text.partition("\n")[0].lstrip("# ") for key, text in texts.items()}
        return "".join(f"{key:{width}}  {title}\n" for key, title in titles.items())
    key = name.lower().removesuffix(".toml")
    if key not in texts:
        raise unknown("example", name, texts)
    return texts[key]
