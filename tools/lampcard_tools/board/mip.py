"""Prints package.json, for `mpremote mip install`:

python -m lampcard_tools.board.mip > package.json
"""

import json

from lampcard import __version__

from .tree import micropython_modules


def manifest() -> str:
    """Addresses are relative to package.json, so they hold wherever the project is kept.

    boot.py and main.py are left out, since mip would overwrite a user's own.
    """
    pairs = [[f"lampcard/{name}", f"firmware/lampcard/{name}"] for name in micropython_modules()]
    urls = ",\n".join("    " + json.dumps(pair) for pair in pairs)
    return f'{{\n  "version": "{__version__}",\n  "urls": [\n{urls}\n  ]\n}}'


if __name__ == "__main__":
    print(manifest())
