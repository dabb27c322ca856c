"""Who gets Ctrl-C."""

import signal
import threading


def gets_ctrl_c() -> bool:
    """Would Ctrl-C raise KeyboardInterrupt here? If the program has a handler of its own, that one decides."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    return in_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler
