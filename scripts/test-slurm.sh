#!/usr/bin/env bash
# Tests slurm-submit.sh: first its rarer cases against stand-ins for Slurm's commands, and then on a
# real one-node Slurm, which it starts on loopback and stops again. That part needs root, and
# --mocks leaves it out.
set -euo pipefail

root=$(realpath -- "$(dirname -- "$0")/..")
SIGNINGS=$(realpath -- "${SIGNINGS:-$root/target/release/signings}")
export SIGNINGS PATH=$PATH:/usr/sbin

fail() {
    echo "test-slurm: $1" >&2
    exit 1
}

[[ -x $SIGNINGS ]] || fail "build the program first (cargo build --release), or set SIGNINGS"

# Writes the stand-ins to bin/. They note their arguments in the file `calls`.
write_mocks() {
    mkdir bin
    cat >bin/sbatch <<'END'
#!/usr/bin/env bash
echo "sbatch $*" >>calls
[[ $* != *--test-only* ]] || exit 0
if [[ $* == *--dependency* ]]; then role=merge id=42; else role=shard id=41; fi
[[ $role != "${REFUSED-}" ]] || { echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2 && exit 1; }
while [[ $1 == -* ]]; do shift; done
printf '%q ' exec "$@" >"$role.job"
printf 'Welcome to the cluster\n%s\n' "$id${CLUSTER:+;$CLUSTER}"
END
    cat >bin/scontrol <<'END'
#!/usr/bin/env bash
echo "scontrol $*" >>calls
[[ $* != *'show config' ]] || printf '%b\n' "${SETTINGS-}"
END
    # The program, except that it meets the time limit at once, having done $ROWS rows.
    cat >bin/late <<END
#!/usr/bin/env bash
[[ \$* != *--dry-run* ]] || exec $(printf %q "$SIGNINGS") "\$@"
[[ \$1 != status ]] || exec printf 'folder,rows_done,percent\n"a,b",%s,0\n' "\$ROWS"
kill -USR1 "\$PPID"
exec sleep 10
END
    chmod +x bin/*
}

# submits STATUS ARGUMENT...: the script must end with that status.
submits() {
    local status=0
    : >calls
    "$root/scripts/slurm-submit.sh" e.toml "${@:2}" >ids 2>said || status=$?
    ((status == $1)) || fail "'${*:2}' ended with $status: $(cat said)"
}

has() { grep -qE -- "$2" "$1" || fail "$1 lacks '$2': $(cat "$1")"; }
lacks() { ! grep -qE -- "$2" "$1" || fail "$1 has '$2': $(cat "$1")"; }
task() { SLURM_ARRAY_JOB_ID=41 SLURM_ARRAY_TASK_ID=$1 bash shard.job >/dev/null 2>>said; }

with_mocks() (
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    cd "$work"
    write_mocks
    PATH=$work/bin:$PATH
    printf 'properties = ["invertible"]\n[[graphs]]\nfamily = "gnp"\nn = 6\np = 0.5\ninstances = 20\n' >e.toml

    # More shards than an array holds.
    submits 0 1001
    has calls '--array=0-1000 '
    submits 0 2500 --array=0-2499%8
    has calls '--array=0-833%8 '
    SETTINGS='MaxArraySize = 99\nSchedulerParameters = a,max_array_tasks=3' submits 0 7 --out folded
    has calls '--array=0-2 '
    for index in 0 1 2; do task "$index"; done
    SLURM_JOB_ID=42 bash merge.job >/dev/null 2>&1
    "$SIGNINGS" run e.toml --out whole >/dev/null 2>&1
    cmp whole/results.csv folded/results.csv
    SETTINGS='MaxArraySize = 0' submits 2 4

    # An array may leave out finished shards only.
    for array in --array=0-2 -a0-3:2 --arr=1-4 --array=0-4 --array=x --array=0-3%; do
        submits 2 4 "$array"
        lacks calls sbatch
    done
    SBATCH_ARRAY_INX=0-2 submits 2 4
    has said 'shard 3'
    submits 0 4 -a 0-2:2,1,3%2
    [[ $(grep -c -- --array=0-2:2,1,3%2 calls) == 1 ]] || fail "the array is for the shards alone"
    submits 0 7 --out folded --array 5

    # An edited config is refused where the tables show it, and else by the merge. It extends them on request.
    sed -i 's/instances = 20/instances = 30/' e.toml
    submits 2 7 --out folded
    has said 'different config.*--extend'
    mkdir unmerged && cp -r folded/shard-* unmerged
    submits 0 7 --out unmerged
    ! task 0 || fail "a shard took the folder of another config"
    ! SLURM_JOB_ID=42 bash merge.job >/dev/null 2>said || fail "the merge passed off the old tables"
    has said 'is not of experiment'
    submits 2 7 --out folded --extend --array 5
    submits 0 7 --out folded --extend
    lacks calls '--extend.*--as-job'
    for index in {0..6}; do task "$index"; done
    has said 'Keeping 20 rows'
    SLURM_JOB_ID=42 bash merge.job >/dev/null 2>&1
    "$SIGNINGS" run e.toml --out whole --extend >/dev/null 2>&1
    cmp whole/results.csv folded/results.csv

    # Slurm refuses one of the jobs, or only tries them.
    REFUSED=shard submits 2 4
    lacks calls dependency
    REFUSED=merge CLUSTER=far submits 1 4
    has said 'merge .*shard-\*-of-4 --out'
    has said 'scancel --clusters=far 41'
    submits 0 4 --test-only
    lacks calls dependency

    # The merge follows the array to the cluster that took it.
    CLUSTER=far submits 0 4 -Mnear,far --wait
    has calls 'scontrol --clusters=near show config'
    has calls '--dependency=afterany:41 --clusters=far --wait'
    lacks calls 'wait.*--as-job shard'
    has ids '^41 42$'

    # A task is requeued for as long as it gets further, and no longer.
    SIGNINGS=$work/bin/late submits 0 2
    requeues=''
    for rows in 0 0 1 2 3 4 4 4 4; do
        : >calls
        ! ROWS=$rows task 1 || fail "an unfinished task succeeded"
        requeues+=$(grep -c 'requeue 41_1' calls || true)
    done
    [[ $requeues == 111111110 ]] || fail "the attempts were requeued as $requeues"
    has said 'longer --time'
    for _ in 1 2 3; do ROWS=0 task 0 || true; done
    [[ $(grep -c 'requeue 41_0' calls) == 2 ]] || fail "a task that never saves was requeued again"
    echo "The cases with stand-ins pass"
)

[[ ${1-} == --real ]] || with_mocks
[[ ${1-} != --mocks ]] || exit 0

for tool in slurmctld slurmd sbatch munged ps python3; do
    command -v "$tool" >/dev/null ||
        fail "$tool is missing; on Debian: apt-get install slurmctld slurmd slurm-client munge procps python3"
done
((EUID == 0)) || fail "slurmd needs root"

# The daemons listen on the address of the host name, so that must be loopback.
address=$(getent ahostsv4 "$(hostname)" | awk 'NR == 1 { print $1 }') || true
if [[ $address != 127.* ]]; then
    [[ $(hostname) != localhost ]] || fail "localhost is not a loopback address"
    # shellcheck disable=SC2016
    exec unshare --uts bash -c 'hostname localhost && exec "$0" --real' "$(realpath -- "$0")"
fi

work=$(mktemp -d)
chmod 755 "$work"
cd "$work"
export SLURM_CONF=$work/slurm.conf
daemons=()

stop() {
    local status=$? pid
    trap - EXIT
    if ((status != 0)); then tail -n 15 ./*.log "$out"/logs/* >&2 || true; fi
    if ((${#daemons[@]} == 3)); then
        timeout 5 scancel --partition=test || true
        (await "the jobs to end" 10 is_idle) || true
    fi
    for pid in "${daemons[@]}"; do { kill "$pid" && wait "$pid"; } 2>/dev/null || true; done
    rm -rf "$work"
    exit "$status"
}

# await WHAT SECONDS COMMAND...
await() {
    local what=$1 deadline=$((SECONDS + $2))
    shift 2
    until "$@" >/dev/null 2>&1; do
        ((SECONDS < deadline)) || fail "timed out waiting for $what"
        sleep 0.1
    done
}

is_idle() { [[ -z $(squeue --noheader) ]]; }
is_up() { [[ $(sinfo --noheader --format=%T) == idle ]]; }
is_requeued() { scontrol show job "$1" | grep -E 'JobState=PENDING'; }
has_started() { "$SIGNINGS" status "$out/shard-$1-of-3" | grep ',running,'; }

# The process of one task, among those of this Slurm's jobs.
program_of() {
    local pids
    pids=$(scontrol listpids | awk 'NR > 1 { print $1 }' | paste -sd,)
    ps -ww -o pid=,args= -p "$pids" | awk -v shard="--shard $1/3" 'index($0, shard) { print $1 }'
}

out="$work/100% of the results"
trap stop EXIT
trap 'exit 1' INT TERM

read -r controller_port node_port < <(python3 -c '
import socket
sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(each.getsockname()[1] for each in sockets))')
mkdir state spool
(umask 077 && head -c 128 /dev/urandom >munge.key)
cat >slurm.conf <<END
ClusterName=test
SlurmctldHost=$(hostname -s)($address)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket,cred_expire=5
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=node NodeHostname=$(hostname -s) NodeAddr=$address CPUs=6
PartitionName=test Nodes=node Default=YES
END

munged --foreground --force --socket="$work/munge.socket" --key-file="$work/munge.key" \
    --pid-file="$work/munged.pid" --seed-file="$work/munged.seed" >munged.log 2>&1 &
daemons=($!)
await munged 10 test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
daemons=($! "${daemons[@]}")
slurmd -D -N node >slurmd.log 2>&1 &
daemons=($! "${daemons[@]}")
await "the node" 30 is_up

# The reference engine makes one count last some seconds, however fast the kernels are.
cat >"slow sweep.toml" <<'END'
properties = ["invertible"]
method = "exact"
engine = "reference"

[[graphs]]
family = "complete-bipartite"
a = 4
b = 5
properties = ["ramanujan"]

[[graphs]]
family = "complete"
n = 8

[[graphs]]
family = "gnp"
n = 6
p = 0.5
instances = 50
END
grep -v engine "slow sweep.toml" >quick.toml
"$SIGNINGS" run quick.toml --out expected >/dev/null

read -r array merge < <("$root/scripts/slurm-submit.sh" "slow sweep.toml" 3 --out "$out" \
    --cpus-per-task=2 --time 10 --comment='passed through')
for job in "${array}_2" "$merge"; do
    [[ $(scontrol show job "$job") == *'Comment=passed through'* ]] || fail "job $job lacks an option"
done
# Each program is held once it has started, so that none can finish before its turn.
victims=()
for shard in 0 1 2; do
    await "shard $shard" 30 has_started "$shard"
    victims+=("$(program_of "$shard")")
    kill -STOP "${victims[shard]}"
done

echo "Killing and requeueing task 0, warning task 1 of its time limit, killing the program of task 2"
scontrol requeue "${array}_0"
kill -KILL "${victims[0]}" 2>/dev/null || true
scancel --batch --signal=USR1 "${array}_1"
await "task 1 to pass the warning on" 30 grep -E '^ShdPnd:.*4000$' "/proc/${victims[1]}/status"
kill -CONT "${victims[1]}"
kill -KILL "${victims[2]}"
for shard in 0 1; do await "task $shard to be requeued" 30 is_requeued "${array}_$shard"; done
await "the merge" 90 test -f "$out/manifest.json"
await "the queue to empty" 10 is_idle

for shard in 0 1; do
    [[ $(scontrol show job "${array}_$shard") == *Restarts=1* ]] || fail "task $shard was not requeued"
done
for line in 'the work is saved' 'time limit is near' 'Resuming'; do
    grep -q "$line" "$out/logs/shard-1.log" || fail "task 1 did not log '$line'"
done
[[ $(grep -c '"threads": 2' "$out/manifest.json") == 3 ]] || fail "a task did not use its two CPUs"
for table in results.csv summary.csv; do cmp "expected/$table" "$out/$table"; done
echo "Slurm gave the bytes of a single run, in $SECONDS s"
