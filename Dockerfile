FROM python:3.12-slim AS build
COPY . /source
RUN python -m venv /opt/cavity \
    && /opt/cavity/bin/pip install --no-cache-dir --constraint /source/requirements.lock \
        "/source[taxonomy]"

FROM python:3.12-slim
RUN useradd --create-home --uid 10001 cavity && install --directory --owner cavity /data
COPY --from=build /opt/cavity /opt/cavity
ENV PATH=/opt/cavity/bin:$PATH CAVITY_DATA=/data NUMBA_CACHE_DIR=/home/cavity/compiled
USER cavity
RUN cavity warm
EXPOSE 8000
ENTRYPOINT ["cavity"]
CMD ["serve", "--host", "0.0.0.0"]
