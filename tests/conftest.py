import signal

# A background command starts with SIGINT ignored, and the processes of the Ctrl-C tests would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
