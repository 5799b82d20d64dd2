"""The `efx` command's way in. It imports next to nothing before it can answer a Ctrl-C."""

import os
import signal


def _leave(*_: object) -> None:
    try:
        os.write(2, b"efx: interrupted.\n")
    finally:
        os._exit(130)


def run() -> None:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _leave)
    from efx_verified.cli import main

    main.run()


if __name__ == "__main__":
    run()
