"""Has moved to `ttcrp.formats.native.schemas`."""

import sys

from ttcrp.formats.native import schemas

sys.modules[__name__] = schemas
