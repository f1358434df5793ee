#!/usr/bin/env bash
# Install the system packages that are missing. Usage: system_packages.sh run|test
set -euo pipefail
missing=()
need_command() { command -v "$1" >/dev/null || missing+=("$2"); }
need_library() { grep -qF "$1" <<<"$libraries" || missing+=("$2"); }
libraries=$(PATH="$PATH:/sbin:/usr/sbin" ldconfig -p)

if [ "$1" = run ]; then
    need_command g++ g++
    "${PYTHON:-python3}" -c 'import ensurepip' 2>/dev/null || missing+=(python3-venv)
    "${PYTHON:-python3}" -c 'import os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")' 2>/dev/null ||
        missing+=(python3-dev)
    # Open3D links against these even when it draws nothing.
    need_library libusb-1.0.so.0 libusb-1.0-0
    need_library libGL.so.1 libgl1
    need_library libEGL.so.1 libegl1
    need_library libX11.so.6 libx11-6
    need_library libgomp.so.1 libgomp1
else
    command -v chromium-browser google-chrome >/dev/null || need_command chromium chromium
    PATH="$PATH:/sbin:/usr/sbin" need_command ip iproute2
    need_command git git
    need_command pdftoppm poppler-utils
fi
[ ${#missing[@]} -eq 0 ] && exit 0

if ! command -v apt-get >/dev/null; then
    echo "Install your system's equivalents of these Debian packages, then try again: ${missing[*]}" >&2
    exit 1
fi
as_root=()
[ "$(id -u)" -eq 0 ] || as_root=(sudo)
echo "Installing system packages: ${missing[*]}"
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
