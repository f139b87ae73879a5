"""The room's process: `python -m riskcore.room ADDRESS PORT DATA_FOLDER`.

It prints one line, READY or why it could not start, and runs until its standard input closes.
That happens when the dashboard ends, however it ends.
"""

import errno
import os
import socket
import sys
import threading
from pathlib import Path

import uvicorn

from riskcore.room.app import room_app
from riskcore.room.process import READY
from riskcore.store.database import Database
from riskcore.store.studies import Studies
from riskcore.store.workshops import Workshops


def _end_with_the_dashboard() -> None:
    while os.read(sys.stdin.fileno(), 1024):
        pass
    os._exit(0)  # every confirmed answer is already on disk


def main(address: str, port: str, folder: str) -> None:
    try:
        listener = socket.create_server((address, int(port)))
    except OSError as error:
        if error.errno == errno.EADDRNOTAVAIL:
            print(f"This computer no longer has the address {address}. Choose its present network.")
        else:
            print(
                f"Port {port} is taken or reserved. Choose another, such as "
                f"{int(port) % 65535 + 1}."
            )
        return
    database = Database(Path(folder))
    app = room_app(Workshops(Studies(database)))
    # No access log: the addresses in it would be the experts' secrets.
    config = uvicorn.Config(
        app, access_log=False, log_level="error", ws="none", server_header=False, lifespan="off"
    )
    threading.Thread(target=_end_with_the_dashboard, daemon=True).start()
    with database.kept_open():
        print(READY, flush=True)
        uvicorn.Server(config).run(sockets=[listener])


if __name__ == "__main__":
    main(*sys.argv[1:])
