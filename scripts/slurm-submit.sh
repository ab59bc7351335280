#!/usr/bin/env bash
# Submits a config to Slurm as a job array that computes its shards, and a job that merges them.
# Slurm runs this same file on the nodes, with --as-job as its first argument.
set -euo pipefail

usage="usage: $0 CONFIG SHARDS [--out DIR] [--extend] [SBATCH_OPTION...]

Example: $0 sweep.toml 64 --cpus-per-task=16 --time=4:00:00 --partition=short

The program is \$SIGNINGS, or else signings on the PATH. Prints the ids of both jobs.
Submitting again resumes whatever is unfinished. After a change to the config, --extend keeps the
rows that it still asks for."

# A job gives up when it meets its time limit so many times in a row with nothing saved.
most_stalls=3

fail() {
    echo "error: $1" >&2
    exit 2
}

# On a node.

# Runs the program, and leaves its exit status in $status. A signal to the job has it save and stop.
supervise() {
    status=1
    for _ in 1 2 3; do
        [[ -z $signal ]] || break
        "$program" "$@" --threads "${SLURM_CPUS_ON_NODE:-1}" &
        child=$!
        [[ -z $signal ]] || kill "$child" 2>/dev/null || true
        # A signal interrupts the wait, and the program needs a moment more.
        while kill -0 "$child" 2>/dev/null; do wait "$child" || true; done
        wait "$child" && status=0 || status=$?
        child=''
        # Only a program that was killed on its own is started again.
        ((status > 128)) || break
    done
}

# The rows and the percentage that a shard has saved, if any. Columns are counted from the right,
# because a folder's name may hold commas.
progress() {
    { "$program" status "$1" 2>/dev/null || true; } | awk -F, '
        NR == 1 { for (i = 1; i <= NF; i++) back[$i] = NF - i }
        NR == 2 { rows = $(NF - back["rows_done"]); percent = $(NF - back["percent"]) }
        END { if (rows + percent > 0) print rows " rows, " percent "%" }'
}

# Goes back in the queue, unless the attempts keep ending where they began.
requeue() {
    local reached=$1 job=${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}
    local record=$out/logs/attempts-$job.log
    echo "time limit at: $reached" >>"$record"
    # The first line of a run of equal ones is the attempt that got there, unless none got anywhere.
    local stalls
    stalls=$(grep -cFx "time limit at: $reached" "$record")
    [[ $reached == *nothing ]] || stalls=$((stalls - 1))
    if ((stalls >= most_stalls)); then
        echo "error: $stalls attempts in a row met the time limit without progress;" \
            "submit again with a longer --time" >&2
        return
    fi
    echo "The time limit is near: requeueing" >&2
    # That variable may list several clusters, and the job is on this one.
    env -u SLURM_CLUSTERS scontrol requeue "$job" ||
        echo "error: the cluster refuses to requeue the job; submit again to resume" >&2
}

as_job() {
    local role=$1 program=$2 config=$3 shards=$4 out=$5 tasks=$6 experiment=$7 extend=${8-}
    local child='' signal='' status index folder folders=() reached worst=0
    trap 'signal=USR1; kill "$child" 2>/dev/null || true' USR1
    trap 'signal=TERM; kill "$child" 2>/dev/null || true' TERM
    if [[ $role == merge ]]; then
        # Short names keep many thousands of shards within the limit on a command's length.
        cd -- "$out"
        for ((index = 0; index < shards; index++)); do folders+=("shard-$index-of-$shards"); done
        supervise merge "${folders[@]}" --out "$out" --experiment "$experiment" ${extend:+"$extend"}
        if ((status != 0)) && [[ $signal == USR1 ]]; then requeue "merge, nothing"; fi
        exit "$status"
    fi
    for ((index = SLURM_ARRAY_TASK_ID; index < shards; index += tasks)); do
        folder=$out/shard-$index-of-$shards
        supervise run "$config" --shard "$index/$shards" --out "$folder" ${extend:+"$extend"}
        ((status != 0)) || continue
        worst=$status
        if [[ $signal == USR1 ]]; then
            reached=$(progress "$folder")
            requeue "shard $index, ${reached:-nothing}"
        fi
        [[ -z $signal ]] || break
    done
    exit "$worst"
}

if [[ ${1-} == --as-job ]]; then as_job "${@:2}"; fi

# On the login node.

# The most tasks in one array, on every cluster that the job may go to. Slurm's default is 1001.
largest_array() {
    local names=('') name
    [[ -z $clusters ]] || IFS=, read -ra names <<<"$clusters"
    for name in "${names[@]}"; do
        { env -u SLURM_CLUSTERS scontrol ${name:+--clusters="$name"} show config 2>/dev/null || true; } | awk '
            $1 == "MaxArraySize" { size = $3 }
            match($0, /max_array_tasks=[0-9]+/) { print substr($0, RSTART + 16, RLENGTH - 16) }
            END { print (size == "" ? 1001 : size) }'
    done | sort -n | sed -n 1p
}

# Refuses a list such as 0-15:4,17 that names what is no shard, or leaves out an unfinished one.
check_indices() {
    local list=$1 number='(0*[0-9]{1,9})' parts part first last step index listed=() missing=()
    IFS=, read -ra parts <<<"$list"
    for part in "${parts[@]}"; do
        [[ $part =~ ^$number(-$number(:$number)?)?$ ]] || fail "--array=$list is no list of indices"
        first=$((10#${BASH_REMATCH[1]})) step=$((10#${BASH_REMATCH[5]:-1}))
        last=$((10#${BASH_REMATCH[3]:-$first}))
        ((first <= last && step > 0)) || fail "--array=$list is no list of indices"
        for ((index = first; index <= last; index += step)); do
            ((index < shards)) || fail "--array=$list names $index, but the shards are 0 to $((shards - 1))"
            listed[index]=1
        done
    done
    for ((index = 0; index < shards; index++)); do
        [[ -n ${listed[index]-} ]] ||
            grep -qs "\"experiment\": \"$experiment" "$out/shard-$index-of-$shards/manifest.json" || missing+=("$index")
    done
    ((${#missing[@]} == 0)) || fail "--array=$list does not cover ${#missing[@]} unfinished of the $shards \
shards, the first being shard ${missing[0]}, so the merge would fail; use --array=0-$((shards - 1))"
}

# submit ROLE LOG SBATCH_OPTION...: sets $id, and $cluster if Slurm names one.
submit() {
    local role=$1 log=$2 reply
    shift 2
    id='' cluster=''
    reply=$(sbatch --parsable --job-name="signings-$role" --nodes=1 --ntasks=1 --requeue \
        --signal=B:USR1@20 --open-mode=append --output="${out//%/%%}/logs/$log" \
        ${options[@]+"${options[@]}"} "$@" "$(realpath -- "$0")" \
        --as-job "$role" "$program" "$(realpath -s -- "$config")" "$shards" "$out" "$tasks" \
        "$experiment" ${extend:+"$extend"}) && status=0 || status=$?
    # A site's own sbatch may print more than the id.
    IFS=';' read -r id cluster < <(grep -E '^[0-9]+(;.*)?$' <<<"$reply" | tail -n 1) || true
}

if [[ ${1-} == -h || ${1-} == --help ]]; then
    echo "$usage"
    exit
fi
[[ $# -ge 2 && $2 =~ ^[1-9][0-9]{0,8}$ ]] || fail "$usage"
config=$1 shards=$2 out='' options=() waiting=() is_trial='' extend=''
shift 2
array=${SBATCH_ARRAY_INX-} clusters=${SBATCH_CLUSTERS:-${SLURM_CLUSTERS-}}
# The merge is no array.
unset SBATCH_ARRAY_INX
while (($#)); do
    case $1 in
    --out | -a | --ar | --arr | --arra | --array | -M | --cluster | --clusters)
        (($# > 1)) || fail "$1 needs a value"
        if [[ $1 == --* ]]; then set -- "$1=$2" "${@:3}"; else set -- "$1$2" "${@:3}"; fi
        continue
        ;;
    --out=*) out=${1#*=} ;;
    --extend) extend=$1 ;;
    --force) fail "a requeued job would discard its own work; remove the folder, or use --extend or another --out" ;;
    --ar=* | --arr=* | --arra=* | --array=*) array=${1#*=} ;;
    -a?*) array=${1#-a} ;;
    --cluster=* | --clusters=*) clusters=${1#*=} && options+=("$1") ;;
    -M?*) clusters=${1#-M} && options+=("$1") ;;
    -W | --wait) waiting=(--wait) ;;
    --test-only) is_trial=1 && options+=("$1") ;;
    # It would hide the ids.
    -Q | --quiet) ;;
    *) options+=("$1") ;;
    esac
    shift
done

command -v sbatch >/dev/null || fail "sbatch is not on the PATH; run this on a cluster's login node"
program=$(command -v "${SIGNINGS:-signings}") || fail "install signings, or set SIGNINGS to its path"
program=$(realpath -- "$program")

# A mistake in the config should show now, and not after a wait in the queue.
plan=$("$program" run --dry-run ${out:+--out="$out"} ${extend:+"$extend"} -- "$config" 2>&1 >/dev/null) || fail "${plan#error: }"
if refusal=$(grep '^warning: the run would be refused: ' <<<"$plan"); then
    refusal=${refusal#*refused: }
    fail "${refusal/, discard it with --force,/}"
fi
grep -E '^(warning:|Experiment |Keeping )' <<<"$plan" >&2
# The merge holds the shards to the config as it is now, whatever becomes of the file.
experiment=$(sed -n 's/^Experiment \([0-9a-f]*\),.*/\1/p' <<<"$plan")
plan=$(grep 'would take .*, into ' <<<"$plan")
out=$(realpath -m -- "${out:-${plan#*, into }}")
[[ $out != *\\* ]] || fail "Slurm cannot write logs to a path with a backslash; choose another --out"

indices=${array%%%*}
throttle=${array#"$indices"}
[[ $throttle =~ ^(%[0-9]+)?$ ]] || fail "--array=$array needs a number after the %"
[[ -z $indices ]] || check_indices "$indices"
most=$(largest_array)
((most > 0)) || fail "this cluster allows no job arrays (MaxArraySize is 0)"
each=$(((shards + most - 1) / most))
tasks=$(((shards + each - 1) / each))
if ((each > 1)); then
    echo "An array holds at most $most tasks here (MaxArraySize), so each of $tasks tasks does" \
        "up to $each shards in turn" >&2
    indices=''
fi

mkdir -p -- "$out/logs"
submit shard 'shard-%a.log' --array="${indices:-0-$((tasks - 1))}$throttle"
[[ -z $is_trial ]] || exit "$status"
[[ -n $id ]] || fail "sbatch gave no job id for the array, so no merge was submitted"
array_id=$id home=$cluster

# A job can wait only for one on its own cluster. It waits for any outcome, so that a failed shard
# is named in merge.log and nothing waits for ever.
submit merge merge.log --dependency="afterany:$array_id" ${home:+--clusters="$home"} ${waiting[@]+"${waiting[@]}"}
if [[ -z $id ]]; then
    cat >&2 <<END
error: the merge job was refused, but the shards are in the queue as job $array_id. When they finish, run
  $(printf '%q merge %q/shard-*-of-%s --out %q' "$program" "$out" "$shards" "$out") --experiment $experiment $extend
or withdraw them with
  scancel ${home:+--clusters=$home }$array_id
END
    exit 1
fi
echo "Submitted $shards shards and their merge${home:+ to cluster $home};" \
    "\`signings status\` follows them in $out" >&2
echo "$array_id $id"
exit "$status"
