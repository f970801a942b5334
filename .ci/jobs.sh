# Sourced by .ci/run. A job is a function, and its log goes in $scratch.

run_job() {
    local log=$scratch/$1.log started=$SECONDS verdict=passed
    "$1" >"$log" 2>&1 </dev/null & # in front of an ||, the job would go on after an error
    wait $! || verdict=FAILED
    if grep -Eq '[0-9]+ skipped.* in [0-9.]+s' "$log"; then verdict="FAILED, because tests were skipped"; fi
    flock "$scratch" cat <(echo "== $1, from $started to $SECONDS s") "$log"
    echo "$1: $verdict" >>"$scratch/verdicts"
}

run_jobs() {
    local job
    for job; do
        while (($(jobs -rp | wc -l) >= 2)); do wait -n || true; done
        run_job "$job" &
    done
    wait
    echo "== Ended after $SECONDS s"
    cat "$scratch/verdicts"
    [ "$(grep -c ': passed$' "$scratch/verdicts")" = $# ]
}
