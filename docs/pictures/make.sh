#!/usr/bin/env bash
# Makes every picture of the manual again, from the tool's own reports. The picture of a page needs Chromium.
set -euo pipefail
pictures=$(cd "$(dirname "$0")" && pwd)
root=$pictures/../..
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r "$root/scenarios" "$work"
cd "$work"

# example PAGE FILE: saves the fenced block of a page whose first line is the comment "# FILE".
example() {
  sed -n "/^# $2\$/,/^\`\`\`/p" "$root/docs/$1" | sed '$d' >"$2"
}

# report ARGUMENTS...: runs a command, with its report in the folder "out".
report() {
  rm -rf out
  "$root/run.sh" "$@" --out out >/dev/null
}

# chart NAME PICTURE: keeps a chart of the last report.
chart() {
  cp "out/$1.png" "$pictures/$2.png"
}

# diagram COMPONENT PICTURE: keeps a state diagram of the last report, as a file that stands alone.
diagram() {
  local own='xmlns="http://www.w3.org/2000/svg" font-family="sans-serif" style="background: #fff"'
  grep -o "<svg role=\"img\" aria-label=\"The states of $1\".*</svg>" out/report.html |
    sed "s|^<svg |<svg $own |" >"$pictures/$2.svg"
}

report run scenarios/zhu-pham.yaml
chart reliability reliability
chart convergence convergence
diagram interaction zhu-pham-chain

report run scenarios/water-plant.yaml
"${HWSWSIM_CHROMIUM:-chromium}" --headless --no-sandbox --disable-gpu --hide-scrollbars --window-size=1000,1380 \
  --screenshot="$pictures/report.png" "file://$work/out/report.html" 2>/dev/null

report check scenarios/kumar-model-1.yaml
diagram unit kumar-chain

report fit life scenarios/data/pump-lives.csv
chart probability-plot probability-plot

report fit growth scenarios/data/controller-bugs.csv --until 3000
chart mean-value growth

report sensitivity scenarios/zhu-pham.yaml --measure 'reliability(10)' --by solve
chart elasticities-1 elasticities

example tutorial.md pump.yaml
report check pump.yaml
diagram pump pump-states
report optimise pump.yaml --minimise 'reward(cost)' --vary overhaul_age=1500:12000 --by solve
chart optimum-1 pump-cost

example scenarios.md clock-memory.yaml
report trace clock-memory.yaml
chart timeline clock-memory
