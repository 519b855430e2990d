"""``python -m cortado run`` runs a script with cortado enabled. Every other command goes to the binary."""

import os
import sys
import sysconfig

from cortado import _binary, _script

if sys.argv[1:2] == ["run"]:
    _script.main(sys.argv[2:])
else:
    # The binary reads UFL with this environment's `ffcx`, even if the environment is not activated.
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    try:
        os.execv(_binary.path(), ["cortado", *sys.argv[1:]])
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(_binary.BAD_USAGE)
