#!/usr/bin/env bash
# Runs a batch on a private Slurm of one node on loopback, cancels a job midway, and checks that a
# second run ends with the costs of a local one. Then it proves one model as several jobs.
# It installs Debian's Slurm if that is missing.
# Usage: check-slurm.sh ROSTER [WORK], where WORK is the work limit of the job that is cancelled.
set -euo pipefail
roster="$(realpath "${1:?name the roster binary}")"
work="${2:-1000}"
project="$(realpath "$(dirname "$0")/..")"
examples="$project/examples"
PATH="$PATH:/usr/sbin"

fail() {
    echo "$1" >&2
    exit 1
}

if ! hash slurmctld slurmd sbatch munged ss python3 2>/dev/null; then
    echo "Installing Slurm, to test batches"
    as_root=(env)
    [ "$(id -u)" = 0 ] || as_root=(sudo -n env)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        slurmctld slurmd slurm-client munge iproute2 python3
fi

# The daemons listen on the address of the host's name. If that is not 127.0.0.1, take another name.
if [ "$(getent ahostsv4 "$(hostname)" | awk '{ print $1 }' | sort -u)" != 127.0.0.1 ]; then
    [ "$(hostname)" != localhost ] || fail "localhost is not 127.0.0.1"
    private=(unshare --uts)
    [ "$(id -u)" = 0 ] || private+=(--map-root-user)
    exec "${private[@]}" sh -c 'hostname localhost && exec bash "$@"' sh "$0" "$@"
fi

# Nothing may lead Slurm's commands to another cluster.
unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SCANCEL_@}" "${!SINFO_@}"
top="$(mktemp -d)"
export SLURM_CONF="$top/slurm.conf"
daemons=()

# Asks until the command succeeds. The limit only ends a run that has gone wrong.
await() {
    local deadline=$((SECONDS + ${patience:-90}))
    until "$@"; do
        ((SECONDS < deadline)) || { echo "Gave up waiting for: $*" >&2 && return 1; }
        sleep 0.1
    done
}

is_idle() { [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; }
is_drained() { local queue && queue="$(squeue --noheader)" && [ -z "$queue" ]; }
is_gone() { ! kill -0 "$1" 2>/dev/null; }

stop() {
    local status=$? at
    trap '' INT TERM HUP
    set +e
    if [ -n "${is_up:-}" ]; then
        scancel --partition=check
        patience=15 await is_drained
    fi
    for ((at = ${#daemons[@]} - 1; at >= 0; at--)); do
        kill "${daemons[at]}" 2>/dev/null
        patience=5 await is_gone "${daemons[at]}" || kill -KILL "${daemons[at]}"
    done
    wait
    [ "$status" = 0 ] || tail -n 15 "$top"/*.log "$top"/*/logs/*.log >&2
    rm -rf "$top"
    exit "$status"
}
trap stop EXIT
trap 'exit 130' INT TERM HUP

read -r controller_port node_port < <(python3 -c '
import socket
sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(it.getsockname()[1] for it in sockets))')

chmod 755 "$top"
mkdir "$top/state" "$top/spool"
(umask 077 && head -c 128 /dev/urandom >"$top/munge.key")
cat >"$SLURM_CONF" <<END
ClusterName=check
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthType=auth/munge
AuthInfo=socket=$top/munge.socket
StateSaveLocation=$top/state
SlurmdSpoolDir=$top/spool
SlurmctldPidFile=$top/slurmctld.pid
SlurmdPidFile=$top/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=2
NodeName=node NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2
PartitionName=check Nodes=node Default=YES
END

start() {
    "$@" >"$top/$1.log" 2>&1 &
    daemons+=($!)
}

start munged --foreground --socket="$top/munge.socket" --key-file="$top/munge.key" \
    --pid-file="$top/munged.pid" --seed-file="$top/munge.seed"
patience=20 await test -S "$top/munge.socket"
start slurmctld -D
start slurmd -D -N node
patience=30 await is_idle
is_up=yes
addresses="$(ss -Hltn "sport = :$controller_port or sport = :$node_port" | awk '{ print $4 }')"
[ "$(cut -d: -f1 <<<"$addresses" | sort -u)" = 127.0.0.1 ] || fail "Slurm listens on $addresses"

# Prints the value of a Python expression about a batch's summary.
ask() {
    { "$roster" batch summary --json -- "$1" || true; } |
        python3 -c "import json, sys; summary = json.load(sys.stdin); print($2)"
}

# Submits the batch, or the jobs that are named after their count, and prints the array's number.
submit() {
    local said
    said="$("$roster" batch run --slurm --sbatch=--time=5 -- "$batch" "${@:2}")"
    [[ $said == "Submitted $1 as Slurm array "* ]] || fail "expected $1, but: $said"
    echo "${said##* }"
}

cd "$top"
batch="-it's a \$(batch) of 100%j"
slow="$examples/departments/departments.roster"
cp -r "$examples/home-care" usual
cp -r usual snow
sed -i 's/,1\([0-9]\)/,2\1/g' snow/travel.csv

# The slow job is task 0. If it ends before it can be cancelled, it gets more work.
for ((tries = 0; ; tries++, work *= 2)); do
    ((tries < 4)) || fail "the slow job always ended before it was cancelled"
    rm -rf -- "$batch" local
    "$roster" batch add --name slow --work-limit "$work" -- "$batch" "$slow"
    "$roster" batch add --data usual --data snow -- "$batch" usual/home-care.roster
    cp -r -- "$batch" local
    array="$(submit "3 jobs")"
    patience=30 await grep -qs "slow: solving" "./$batch/logs/${array}_0.log"
    scancel "${array}_0"
    await is_drained
    [ -e "./$batch/results/slow.json" ] || break
done
rm -r usual snow

status=0
"$roster" batch summary -- "$batch" || status=$?
[ "$status" = 4 ] || fail "the summary of an unfinished batch ended with status $status"
unfinished="$(ask "$batch" '[summary[it] for it in ("missing", "failed", "altered")]')"
[ "$unfinished" = "[['slow'], [], []]" ] || fail "missing, failed and altered are $unfinished"

submit "1 job" >/dev/null
"$roster" batch run local >/dev/null
await is_drained
"$roster" batch summary -- "$batch"
costs='[[job[it] for it in ("name", "status", "cost", "bound")] for job in summary["jobs"]]'
on_slurm="$(ask "$batch" "$costs")"
here="$(ask local "$costs")"
[ "$on_slurm" = "$here" ] || fail "Slurm gave $on_slurm, and the local run $here"
echo "After a cancelled job, Slurm ended with the costs of a local run."

# One model's tree as three jobs. At first two of them stop at a limit, and the third is lost.
batch=subtrees
cp "$project/tests/formats/proof-1/rows.roster" .
tree=("$batch" rows.roster --checkpoint tree)
field() { python3 -c "import json, sys; result = json.load(sys.stdin); print($1)"; }
optimum="$("$roster" solve rows.roster --quiet --json | field 'result["cost"]')"
"$roster" solve rows.roster --checkpoint tree --node-limit 4 --work-limit 60000 --quiet >/dev/null
leaves="$(wc -l <tree)"
"$roster" batch split "${tree[@]}" --jobs 3 --node-limit 2 --work-limit 60000
submit "2 jobs" rows-part-1 rows-part-2 >/dev/null
await is_drained
status="$("$roster" batch join "${tree[@]}" --json 2>joined.log | field 'result["status"]')"
[ "$status" = feasible ] || fail "with a lost job, the joined tree is $status"
grep -q rows-part-3 joined.log || fail "the lost job is not named"
(($(wc -l <tree) > leaves)) || fail "the jobs handed back no new nodes"
"$roster" verify rows.roster tree

"$roster" batch split "${tree[@]}" --jobs 3
submit "3 jobs" >/dev/null
await is_drained
"$roster" batch join "${tree[@]}" >/dev/null
proven="$("$roster" verify rows.roster tree)"
[[ $proven == *"costs $optimum, and is optimal." ]] || fail "the optimum is $optimum, but: $proven"
echo "The proofs of jobs on Slurm joined into one. $proven"
