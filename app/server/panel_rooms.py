"""Rooms under Panel's own server: `panel serve app --plugins fishsim_app.server.panel_rooms`."""

from ..room.store import serve_rooms
from .rooms import room_routes

serve_rooms("panel")
ROUTES = room_routes()
