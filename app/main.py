"""What `panel serve app` runs for each visitor."""

from fishsim_app.dashboard.frame import dashboard

dashboard().servable(title="fishsim")
