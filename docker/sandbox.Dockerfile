# The toolchains in which students' programs are built and run. Nothing of Attrigrade is in the image: a worker
# streams its runner in, so one image serves every release.
#
#     docker build -t attrigrade-sandbox - < docker/sandbox.Dockerfile
ARG BASE_IMAGE=debian:bookworm-slim
FROM ${BASE_IMAGE}

# The JDK's packages expect the folder of manual pages, which slim images lack.
RUN mkdir -p /usr/share/man/man1 \
    && apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
        antlr4 bison default-jdk-headless flex g++ gcc libc6-dev ocaml-nox python3 rustc \
    && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb

# The options must be DIALECT of grader/sandbox/languages/cpp.py, or g++ passes the precompiled header over.
RUN mkdir -p /opt/precompiled \
    && echo '#include <bits/stdc++.h>' > /opt/precompiled/all.h \
    && g++ -std=gnu++17 -fpermissive -fsigned-char -x c++-header /opt/precompiled/all.h

USER 65534:65534
