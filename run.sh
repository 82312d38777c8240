#!/bin/sh
# Builds hwswsim if its sources have changed, then runs it with the given arguments.
set -eu

script=$0
while [ -L "$script" ]; do
  target=$(readlink "$script")
  case $target in /*) script=$target ;; *) script=$(dirname "$script")/$target ;; esac
done
case $script in */*) root=${script%/*} ;; *) root=. ;; esac
case $root in /*) ;; *) root=$PWD/$root ;; esac
tool=$root/artifacts/tool
stamp=$tool/built

if ! command -v dotnet >/dev/null 2>&1; then
  echo "run.sh: the .NET 10 SDK is needed, and 'dotnet' is not on the PATH. Install it from https://dot.net." >&2
  exit 3
fi

is_stale() {
  [ ! -f "$stamp" ] ||
    [ -n "$(find "$root/src" "$root"/Directory.*.props -newer "$stamp" 2>/dev/null)" ]
}

if is_stale; then
  mkdir -p "$tool"
  # Runs that start together must not build into the same folder at once.
  if command -v flock >/dev/null 2>&1; then
    exec 9>"$tool/lock"
    flock 9
  fi
  if is_stale; then
    echo "Building hwswsim (only after a change) ..." >&2
    touch "$stamp.new"
    # Compiling ahead of time shortens start-up, but needs a package for this platform that may not be there.
    build() {
      (cd "$root" && dotnet publish src/HwSwSim.Cli --output "$tool" --artifacts-path "$tool-build" --nologo --verbosity quiet --disable-build-servers "$@") >"$tool/build.log" 2>&1 </dev/null 9>&-
    }
    if ! build --use-current-runtime -p:PublishReadyToRun=true && ! build; then
      cat "$tool/build.log" >&2
      exit 3
    fi
    mv "$stamp.new" "$stamp"
  fi
  exec 9>&-
fi

exec dotnet "$tool/HwSwSim.Cli.dll" "$@"
