"""How safe is a reinforced-concrete column that just meets its design code?

Units are mm, MPa, kN and kN·m. Compression is positive.
"""

import sys

from rcnb import jupyter, lazy, moved

# The public names stand in __init__.pyi.
__all__ = list(lazy.exports(__name__))
__getattr__, __dir__ = lazy.attach(__name__, lazy.exports(__name__))

sys.meta_path.insert(0, moved.OldNames())
jupyter.register_views()
