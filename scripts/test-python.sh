#!/usr/bin/env bash
# Builds the wheel, installs it into a new environment, and tests it there, outside the checkout.
# Needs the packages of requirements.txt, and the program to compare with in $SIGNINGS.
# Any arguments go to pytest.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
SIGNINGS=$(realpath "${SIGNINGS:-$root/target/debug/signings}")
export SIGNINGS
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# In the development profile, the wheel shares the library of `cargo test --workspace`.
(cd "$root" && maturin build --quiet --profile dev --out "$scratch/wheels")
cd "$scratch"
python3 -m venv --without-pip environment
python=$scratch/environment/bin/python
python3 -m pip --python "$python" install --quiet --disable-pip-version-check --no-index wheels/*-cp310-abi3-*.whl

# It must work before there is any other package.
"$python" -c 'import signings; assert signings.count("Cl", "invertible").count == 8'
environment/bin/signings count --family petersen --property ramanujan | grep -q ',31744,32768,'

packages='import sysconfig; print(sysconfig.get_path("purelib"))'
python3 -c "$packages" >"$("$python" -c "$packages")/requirements.pth"
"$python" -m mypy.stubtest --mypy-config-file "$root/pyproject.toml" signings._native
"$python" -m pytest --quiet -p no:cacheprovider "$root/python/tests" "$@"
