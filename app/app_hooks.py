"""What `panel serve app` runs once, before the first visitor."""

from fishsim_app.server.serving import prepare_panel_serve


def on_server_loaded(server_context: object) -> None:
    prepare_panel_serve()
