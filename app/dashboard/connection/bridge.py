"""What passes between the server and `assets/page.js`."""

from bokeh.core.properties import Bool, Dict, Int, List, String
from bokeh.model import DataModel


class Bridge(DataModel):
    query = String("", help="For the address bar.")
    asked = List(String, default=[], help="A count, and the query that Back or Forward led to.")
    answered = String("0", help="The count of the last one that the meeting has gone to.")
    download = List(String, default=[], help="A piece of a file: see `downloads`.")
    revealed = List(String, default=[], help="The class of a part to scroll to, and a count.")
    ping = Int(0, help="Raised by the browser, to learn whether the server still answers.")
    pong = Int(0, help="The last ping that was answered.")
    busy = Bool(True, help="Whether any work was under way at that ping.")
    uploads = List(String, default=[], help="Uploaded stocks, for the tab to keep over a reload.")
    kept_uploads = List(String, default=[], help="Those that the tab had kept.")
    lost_upload = Int(0, help="The bytes of an upload under which the last connection broke.")
    kept_texts = Dict(String, String, default={}, help="What was typed before a reload, by name.")
    room = String("", help="The tab's part in a room, as JSON, for it to keep over a reload.")
    kept_room = List(String, default=[], help="The address of rooms, and what the tab had kept.")
