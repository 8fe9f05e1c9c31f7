#!/usr/bin/env bash
# Run the demo on a real single-host Slurm, and compare its tables with a local run's.
# Slurm lives in its own network, mount and process namespaces: it sees only loopback, leaves
# /etc/slurm alone, and ends with this script. That needs root, and Debian or Ubuntu to install it.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
as_root=()
[ "$(id -u)" = 0 ] || as_root=(sudo)

if ! PATH=$PATH:/usr/sbin command -v slurmctld >/dev/null; then
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends slurm-wlm munge iproute2 >/dev/null
    if [ -d /run/systemd/system ]; then # installing has started them as services
        "${as_root[@]}" systemctl disable --now slurmctld slurmd munge
    fi
fi

work=$(mktemp -d)
trap '"${as_root[@]}" rm -rf "$work"' EXIT
cd "$work"
sse demo --out local --quiet all
"${as_root[@]}" env PATH="$PATH:/usr/sbin" \
    unshare --net --mount --pid --fork --mount-proc --kill-child bash "$here/on_slurm.sh"

compared=0
while read -r table; do
    cmp "local/$table" "cluster/$table"
    compared=$((compared + 1))
done < <(cd local && find . -name '*.tsv' -o -name '*.gct' -o -name '*.gmt')
submitted=$(grep -c 'JobState=COMPLETED' slurm/jobs.log)
[ "$compared" -gt 0 ]
echo "Slurm completed $submitted jobs, and all $compared tables equal the local run's."
