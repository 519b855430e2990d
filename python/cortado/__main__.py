"""``python -m cortado`` runs the binary."""

import os
import sys

from cortado._settings import binary

os.execv(binary(), ["cortado", *sys.argv[1:]])
