FROM python:3.11-slim

COPY . /src
RUN pip install --no-cache-dir /src && rm -r /src && useradd --create-home fishsim
USER fishsim
WORKDIR /home/fishsim

# Compile the kernels now, and not while the first visitor waits.
RUN python -m fishsim_app.warming

EXPOSE 5006
# Give a prefix as FISHSIM_PREFIX and not as --prefix, since the health route moves with it.
HEALTHCHECK --start-period=180s CMD python -c "import os, urllib.request as r; r.urlopen('http://127.0.0.1:5006' + os.environ.get('FISHSIM_PREFIX', '') + '/health', timeout=5)"
ENTRYPOINT ["fishsim", "serve", "--address", "0.0.0.0"]
