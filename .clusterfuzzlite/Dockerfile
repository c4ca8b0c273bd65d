FROM gcr.io/oss-fuzz-base/base-builder-rust
# The image's nightly may be older than the Rust that this project needs.
RUN rustup toolchain install nightly --profile minimal --component rust-src
ENV RUSTUP_TOOLCHAIN=nightly
COPY . $SRC/rocsmith
WORKDIR $SRC/rocsmith
COPY .clusterfuzzlite/build.sh $SRC/
