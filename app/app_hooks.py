"""What `panel serve app` runs once, before the first visitor."""

from fishsim_app.warming import compile_kernels


def on_server_loaded(server_context: object) -> None:
    compile_kernels()
