# Loads hooks.conf and queues jobs for the hooks. A hook only writes a job to disk and starts `forward`, so it returns at once.
# Each source, `seiscomp` or `toast`, has its own queue for each site, so that trouble with SeisComP never holds up
# a forecast, and a site that is down holds up no other.

set -eu
umask 077
. "${KENTONGAN_HOOKS_CONF:-$HOOKS/hooks.conf}"
: "${QUEUE:?is not set in hooks.conf}"

# The numbers of the sites after the first.
further_sites=
for number in 2 3 4 5 6 7 8 9; do
    if eval "[ -n \"\${KENTONGAN_URL_$number:-}\" ]"; then
        further_sites="$further_sites $number"
    fi
done

# enqueue SOURCE KIND < CONTENT
enqueue() {
    mkdir -p "$QUEUE/$1"
    name="$(date -u +%Y%m%dT%H%M%S.%N)-$$.$2"
    job="$QUEUE/$1/$name"
    cat >"$job.tmp"
    sync "$job.tmp"
    failed=0
    for number in $further_sites; do
        # One queue that cannot be written must not cost the other sites their report.
        mkdir -p "$QUEUE/$1-$number" && ln "$job.tmp" "$QUEUE/$1-$number/$name" && sync "$QUEUE/$1-$number" || failed=1
    done
    mv "$job.tmp" "$job"
    sync "$QUEUE/$1"
    # In a session of its own and with none of our output, or the caller would wait for it.
    setsid "$HOOKS/forward" "$1" </dev/null >/dev/null 2>&1 &
    return "$failed"
}

enqueue_event() {
    printf '%s' "$1" | enqueue seiscomp event
}
