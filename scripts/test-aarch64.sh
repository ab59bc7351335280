#!/usr/bin/env bash
# Builds for 64-bit ARM, and compares small counts, samples and searches under qemu-user with those
# of the native program, byte for byte. It is slow, so .ci/run leaves it out.
#
# It installs Debian's cross compiler, and so needs root. SIGNINGS names the native program.
set -euo pipefail
cd "$(dirname "$0")/.."

target=aarch64-unknown-linux-gnu
packages=(rustc-web libstd-rust-web-dev:arm64 libc6:arm64 gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user)
if ! dpkg -s "${packages[@]}" >/dev/null 2>&1; then
    dpkg --add-architecture arm64
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null
fi

if [ -z "${SIGNINGS:-}" ]; then
    cargo build --release --locked
    SIGNINGS=target/release/signings
fi
RUSTC=/usr/bin/rustc CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
    cargo build --release --locked --target "$target" --target-dir target/arm

# The loader and the C library are both libc6:arm64's. With the cross compiler's loader, which is of
# another version, the start of a thread hangs.
arm() {
    SIGNINGS_SIMD=neon timeout -s KILL 300 qemu-aarch64 "target/arm/$target/release/signings" "$@"
}

passed=0 failed=0
while read -ra words; do
    expected=$("$SIGNINGS" "${words[@]}" </dev/null)
    if found=$(arm "${words[@]}" </dev/null) && [ "$found" = "$expected" ]; then
        passed=$((passed + 1))
    else
        failed=$((failed + 1))
        echo "differs on ARM: signings ${words[*]}"
    fi
done <<'END'
count --family regular:n=18,d=4 --instances 2 --property invertible,ramanujan,ramanujan-upper
count --family regular-bipartite:n=36,d=3 --property invertible,ramanujan
count --family complete-bipartite:a=6,b=6 --property singular,ramanujan
count --family all-ones:n=7 --property singular,psd
count --family hypercube:d=4 --property radius --bound 2*sqrt(3) --strict
count --family gnp:n=12,p=0.4 --instances 3 --property bounded,radius --bound cover
distribution determinant --family regular:n=14,d=4
distribution rank --family complete:n=7
distribution largest --family regular:n=14,d=4
distribution spectrum --family petersen
enumerate --family complete:n=6 --up-to isomorphism --spectrum
sample --family regular-bipartite:n=200,d=3 --property invertible,ramanujan --samples 500
sample --family regular:n=600,d=4 --property invertible,ramanujan --samples 24
sample --family regular:n=1000,d=3 --property ramanujan --samples 12 --lanczos
find invertible --family regular:n=300,d=5
minimize --family regular:n=30,d=3
inspect --family regular:n=150,d=3
lift --family complete-bipartite:a=3,b=3 --steps 5
END
echo "$passed passed, $failed failed"
[ "$failed" = 0 ]
