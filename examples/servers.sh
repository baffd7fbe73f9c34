# Starts an expansion service and a job server on free ports, until the calling script ends.
# Sets $expansion_service and $job_server. Their logs go to target/.

tidemark=${TIDEMARK:-../../tidemark}
servers=()
trap 'kill "${servers[@]}" 2>/dev/null || true; wait' EXIT

# Starts a server, and sets $address once it listens.
serve() {
  local log=target/$1.log
  : >"$log"
  "$tidemark" "$1" --port 0 2>"$log" &
  servers+=($!)
  until address=$(grep -Eo '(localhost|127\.0\.0\.1):[0-9]+$' "$log"); do
    kill -0 $! 2>/dev/null || { cat "$log" >&2; exit 1; }
    sleep 0.2
  done
}

mkdir -p target
serve expansion-service
expansion_service=$address
serve job-server
job_server=$address
