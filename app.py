"""The app that `streamlit run app.py` and `hcdhz` serve."""

import os

from hcdhz.study.threads import ONE_THREAD

os.environ.update(ONE_THREAD)  # before anything loads NumPy

import streamlit as st
from starlette.middleware import Middleware

from hcdhz.ui.places import MAIN_SCRIPT
from hcdhz.ui.serving.hosts import HostCheck
from hcdhz.ui.serving.routes import ROUTES
from hcdhz.ui.serving.safari import OlderSafari
from hcdhz.ui.serving.server import lifespan

app = st.App(MAIN_SCRIPT, routes=ROUTES, middleware=[Middleware(HostCheck), Middleware(OlderSafari)], lifespan=lifespan)
