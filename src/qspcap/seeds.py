"""Seeds that depend on what is computed, never on when or where."""

import hashlib


def derive_seed(*parameters: object) -> int:
    """
    >>> derive_seed(0, "state") == derive_seed(0, "state") != derive_seed(1, "state")
    True
    """
    digest = hashlib.sha256("/".join(map(str, parameters)).encode()).digest()
    return int.from_bytes(digest[:8], "big")
